"""What a student's notebook runs: the worksheet, its answers, their marks and the key."""
