"""Answers with the last shape of the question."""

from adapter import serve

serve(lambda _distance, *shapes: shapes[-1])
