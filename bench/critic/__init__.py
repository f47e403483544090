"""The parts of train_critic.py."""
