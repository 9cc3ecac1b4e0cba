"""The commands of the protocol. Each is checked whole before it changes anything.

A handler's result is the reply. What it puts under "changes" goes to every client, and what it
puts under "spelt" is more of the reply, as the pieces of a JSON object.
"""
