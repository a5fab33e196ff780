data { int N; int J; int county_idx[N]; vector[N] floor_measure; vector[N] log_radon; }
parameters { real beta; real mu; real<lower=0> sigma_a; real<lower=0> sigma_y; vector[J] a; }
model {
  beta ~ normal(0, 10);
  mu ~ normal(0, 10);
  sigma_a ~ std_normal();
  sigma_y ~ std_normal();
  a ~ normal(mu, sigma_a);
  log_radon ~ normal(a[county_idx] + beta * floor_measure, sigma_y);
}
