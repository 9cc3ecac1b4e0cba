"""Choosing an effect by voice: an intent, and the sentences that lead to it."""
