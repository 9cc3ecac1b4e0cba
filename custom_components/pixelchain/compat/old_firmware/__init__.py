"""What Home Assistant does in place of firmware that lacks the feature "look": 0.1.0 and 0.2.0."""
