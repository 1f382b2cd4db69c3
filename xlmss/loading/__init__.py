"""Loading cases into blocks with planned slack, after Hans and others, Robust surgery loading."""
