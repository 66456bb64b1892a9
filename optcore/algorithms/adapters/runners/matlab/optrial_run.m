function optrial_run(run, inputs, method_inputs)
  % Seed every generator, call the algorithm, and report an error of its own.
  crash_dumps_octave_core(false);
  page_screen_output(false);
  link = optrial_link(run);
  home = pwd();
  try
    silence_plots(strsplit(run.called));
    addpath(fullfile(home, '..', 'optrial-supplied'));
    if ~isempty(run.outer), addpath(run.outer); end
    addpath(genpath(home));
    load_packages(strsplit(run.called), home);
    optrial_seed();
    switch run.kind
      case 'function'
        feval(run.name, inputs{:});
      case 'script'
        evalin('base', run.name);
      case 'class'
        algorithm = feval(run.name, inputs{:});
        feval(run.method, algorithm, method_inputs{:});
      case 'platemo'
        algorithm = feval(run.name);
        algorithm.Solve(PROBLEM(inputs{1}), inputs(2:end));
    end
  catch failure
    place = '';
    for frame = flip(failure.stack(:))'
      if strncmp(frame.file, home, numel(home))
        [~, file] = fileparts(frame.file);
        place = sprintf('%s.m, line %d: ', file, frame.line);
      end
    end
    message = strrep([place, failure.message], [home, filesep()], '');
    message(isspace(message)) = ' ';
    fflush(stdout);
    fwrite(link.requests, [4, 1, numel(message), double(message)], 'double');
    fflush(link.requests);
  end
end

function silence_plots(names)
  % Let whatever else the code calls of Octave's graphics do nothing too.
  for name = setdiff(names, {'', 'meshgrid', 'ndgrid', 'hist'})
    if regexp(char(file_in_loadpath([name{1}, '.m'])), '[\\/]m[\\/](plot|gui)[\\/]', 'once')
      file = fopen(fullfile('..', 'optrial-supplied', [name{1}, '.m']), 'w');
      fprintf(file, 'function varargout = %s(varargin)\nvarargout = cell(1, nargout);', name{1});
      fclose(file);
    end
  end
end

function load_packages(names, home)
  % Load the packages that the code calls for, or say which is to be installed.
  for name = names(~cellfun(@exist, names))
    if isempty(name{1}), continue; end
    package = regexp(__unimplemented__(name{1}), 'belongs to the (\S+) package', 'tokens', 'once');
    if ~isempty(package)
      try
        pkg('load', package{1});
      catch
        error(['%s needs Octave''s package %s; install it on every node, as with `sudo apt ', ...
               'install octave-%s`'], name{1}, package{1}, package{1});
      end
      addpath(genpath(home), fullfile(fileparts(mfilename('fullpath')), 'toolbox'));
    end
  end
end
