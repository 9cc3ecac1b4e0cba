"""What a call means for a light.

It enters at `light.py`, waits in `chain_queue.py`, and leaves through `sending.py` for the client.
"""
