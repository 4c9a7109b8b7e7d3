[top]
components : thrice@Scaler

[thrice]
factor : 3
