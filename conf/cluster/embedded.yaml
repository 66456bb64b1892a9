# Ray on this machine, on loopback only; with an address, an existing cluster instead.
serial: false
address: null       # HOST:PORT of the head node, auto, or ray://HOST:PORT from outside the cluster
workers: null       # runs at a time; by default as many as the cores allow
threads: 1          # BLAS threads, and cores reserved, for each worker
memory: null        # what one run needs, such as 4GB
gpus: 0             # the GPUs that one run needs, or a share of one such as 0.25
resources: null     # other resources of Ray's nodes that one run needs, such as {licence: 1}
spread: true        # idle workers help with the populations of slow runs
node_timeout: 30    # seconds for which a node may be silent, or a worker frozen, before its runs move
head_timeout: 120   # seconds of silence from Ray's head after which the study stops
setup_timeout: 600  # seconds for Ray or a worker to start, and for a run to import and compile
