"""A DDP sender, with the habits of real ones as options."""

import socket
import struct

PUSH, TIMECODE, QUERY = 0x01, 0x10, 0x02


def packet(data=b"", offset=0, flags=PUSH, kind=0x0B, destination=1, sequence=0):
    header = struct.pack(">4BIH", 0x40 | flags, sequence, kind, destination, offset, len(data))
    return header + (bytes(4) if flags & TIMECODE else b"") + bytes(data)


def send(port, *packets):
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as sender:
        for each in packets:
            sender.sendto(each, ("127.0.0.1", port))
