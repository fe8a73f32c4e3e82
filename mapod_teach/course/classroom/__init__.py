"""What an instructor projects and prints. All of it is made from the chapters and their quizzes."""
