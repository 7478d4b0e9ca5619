"""The static, kinematic and Melan programs. They know no solver."""
