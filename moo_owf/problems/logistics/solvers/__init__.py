"""The common searches, each closed by a careful choice of one decision to recommend."""
