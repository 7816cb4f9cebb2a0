"""The adaptive score beside the paper's: accuracy, time and memory."""
