// The prior 1/sigma cancels against the degree of freedom that y's mean takes.
data { int N; int K; matrix[N, K] X; vector[N] y; }
parameters { vector[K] beta; real<lower=0> sigma; }
model {
  beta ~ double_exponential(0, sigma / 0.237);
  y ~ normal_id_glm(X, 0, beta, sigma);
}
