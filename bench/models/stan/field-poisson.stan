data { int N; int N_edges; int node1[N_edges]; int node2[N_edges]; int counts[N]; }
parameters { vector[N] x; }
model {
  target += -2 * dot_self(x[node1] - x[node2]);
  counts ~ poisson_log(x);
}
