function link = optrial_link(run)
  % The pipes to optrial, and what it has said of the run. `clear all` leaves them alone.
  persistent state
  if nargin
    mlock();
    state = run;
    state.replies = fopen(getenv('OPTRIAL_REPLIES'), 'rb', 'ieee-le');
    state.requests = fopen(getenv('OPTRIAL_REQUESTS'), 'wb', 'ieee-le');
    head = fread(state.replies, 3, 'double');
    state.dim = head(1);
    state.budget = head(2);
    state.seed = head(3);
    state.lower = fread(state.replies, state.dim, 'double')';
    state.upper = fread(state.replies, state.dim, 'double')';
  end
  link = state;
end
