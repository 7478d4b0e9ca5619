"""The pictures of a solid. They are painted without OpenGL, so they need no screen and can't crash."""
