# Service times from a fio log, slowed into the range where the emulator keeps time, and
# arrivals from a bursty trace. Bursts put the latencies far above the Poisson predictions,
# except under select-one, which has the capacity to absorb them.
version: 1
service: empirical:data/disk_clat.log
service-scale: 100
trace: data/bursty.csv
threshold:
  - hot.mean<20ms@select-one
