"""The measurements behind docs/performance.md. Run them with script/bench."""
