"""Small seeded changes to valid input."""

ODD_VALUES = (
    *(None, True, False, 0, 1, 2, -1, 7, 255, 256, 4096, 1 << 30, 1 << 70, 0.5, 1e300),
    *("", "x", "1", "é🎄", "\0", "\ud800", "pattern:One", "picture", "a" * 300),
    *([], [[]], [1, 2, 3], [None] * 3, {}, {"id": 1}),
)


def mutate_bytes(dice, data):
    data = bytearray(data)
    for _ in range(dice.randint(1, 3)):
        at, kind = dice.randint(0, len(data)), dice.randrange(6)
        if kind == 0:
            del data[at:]
        elif kind == 1:
            del data[at : at + dice.randint(1, 8)]
        elif kind == 2:
            data[at:at] = dice.randbytes(dice.randint(1, 8))
        elif kind == 3:
            data[at:at] = data[at : at + 8] * dice.choice((1, 2, 40))
        else:
            data[at : at + 1] = [dice.choice((0, 0x7F, 0x80, 0xFF, dice.randrange(256)))]
    return bytes(data)


def mutate_json(dice, document):
    """Change, add or drop one value, at any depth. Sometimes none."""
    holder = document
    while holder and dice.random() > 0.1:
        key = dice.choice(list(holder) if isinstance(holder, dict) else range(len(holder)))
        if isinstance(holder[key], dict | list) and dice.random() < 0.75:
            holder = holder[key]
            continue
        if dice.random() < 0.15:
            del holder[key]
        else:
            holder["other" if isinstance(holder, dict) and dice.random() < 0.1 else key] = (
                dice.choice(ODD_VALUES)
            )
        break
    return document
