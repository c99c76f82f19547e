"""Where sound comes from: a microphone, a file or the demo."""
