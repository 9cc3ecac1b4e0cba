"""The port's partition for files. Here they are in a folder, so there is nothing to read."""

bdev = object()
