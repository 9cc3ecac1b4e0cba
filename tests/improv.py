"""Improv serial, from the client's side."""

import re

STATE, ERROR, COMMAND, RESULT = 1, 2, 3, 4


def packet(kind, data):
    body = b"IMPROV" + bytes((1, kind, len(data))) + data
    return body + bytes((sum(body) & 255, 10))


def command(number, *texts):
    data = b"".join(bytes([len(text.encode())]) + text.encode() for text in texts)
    return packet(COMMAND, bytes((number, len(data))) + data)


def replies(console):
    """Each packet in a console's output, as its kind and its code or texts."""
    found = []
    for start in re.finditer(b"\nIMPROV\x01(..)", console, re.DOTALL):
        kind, size = start[1]
        data = console[start.end() : start.end() + size]
        if console[start.start() + 1 :].startswith(packet(kind, data)):
            texts, rest = [], data[2:]
            while rest:
                texts, rest = [*texts, rest[1 : 1 + rest[0]].decode()], rest[1 + rest[0] :]
            found.append((kind, texts if kind == RESULT else data[0]))
    return found
