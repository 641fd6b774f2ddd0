"""The instance, its policies and their exact costs."""
