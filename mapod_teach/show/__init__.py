"""What a reader sees: plots, explorers, quizzes and notices."""
