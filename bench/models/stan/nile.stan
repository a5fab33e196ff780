data { int N; vector[N] y; }
parameters { real a; real b; vector[N] x; }
model {
  a ~ normal(4, 1);
  b ~ normal(4, 1);
  x[2:N] ~ normal(x[1:(N - 1)], exp(b));
  y ~ normal(x, exp(a));
}
