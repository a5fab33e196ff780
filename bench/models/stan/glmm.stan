// The effects are not centred, since Stan diverges on the centred form.
data { int n; int C[n]; vector[n] year; }
transformed data {
  matrix[n, 4] X;
  for (i in 1:n) for (k in 1:4) X[i, k] = year[i] ^ (k - 1);
}
parameters { vector[4] b; real<lower=0, upper=5> sigma; vector[n] z; }
transformed parameters { vector[n] epsilon = sigma * z; }
model {
  z ~ std_normal();
  C ~ poisson_log(X * b + epsilon);
}
