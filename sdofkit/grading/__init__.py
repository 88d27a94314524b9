"""What a lecturer runs: release, rerun, mark sheets and feedback. No lesson imports it."""
