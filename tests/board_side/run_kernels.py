"""Calls kernels with the given arguments, and gives each result with the buffers afterwards."""

from binascii import hexlify, unhexlify

outcomes = []
for module, name, arguments, contents in given:
    __import__(module)
    buffers = [bytearray(unhexlify(content)) for content in contents]
    result = getattr(sys.modules[module], name)(
        *[buffers[a[0]] if type(a) is list else a for a in arguments]
    )
    outcomes.append([result or 0, [hexlify(buffer).decode() for buffer in buffers]])
give(outcomes)
