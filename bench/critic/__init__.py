"""The parts of train_critic.py and critics.py."""
