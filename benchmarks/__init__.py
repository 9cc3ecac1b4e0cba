"""The measurements behind docs/developers/performance.md. Run them with script/bench."""
