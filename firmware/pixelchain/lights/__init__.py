"""The lights' states, and what commands do to them."""
