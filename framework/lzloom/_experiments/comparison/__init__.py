"""What changed between two runs: `pairs` matches the cases, and `changes` judges them."""
