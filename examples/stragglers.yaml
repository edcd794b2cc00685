# One read in twenty takes 100 ms. A hedge removes most of that tail for little extra work,
# and replicate-to-all removes it from the p99. Compare the p99s, and the wasted column.
version: 1
scheduler: [systematic-only, "hedged:10ms", replicate-to-all]
service: bernoulli:5ms,100ms,0.05
hot: 40
cold: 10
threshold:
  - hot.p99<80ms@hedged:10ms
  - hot.p99<20ms@replicate-to-all
