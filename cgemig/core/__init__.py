"""The values that pass between packages, and the errors that users see."""
