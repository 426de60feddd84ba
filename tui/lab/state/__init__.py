"""The lab's state, separate from how it is drawn. Nothing here imports Textual."""
