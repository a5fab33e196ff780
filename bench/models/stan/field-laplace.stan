data { int N; int N_edges; int node1[N_edges]; int node2[N_edges]; vector[N] y; }
parameters { vector[N] x; }
model {
  x[node1] ~ double_exponential(x[node2], 0.3);
  y ~ normal(x, 0.5);
}
