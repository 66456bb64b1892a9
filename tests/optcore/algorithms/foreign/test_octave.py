import shutil

import numpy as np
import psutil
import pytest

from optcore import ConfigError, Problem, get_algorithm, minimize
from optcore.algorithms.adapters.inspection.matlab import syntax
from optcore.algorithms.adapters.inspection.matlab.companions import companions
from tests.optcore.algorithms.foreign.problems import cube, uneven

needs_octave = pytest.mark.skipif(not shutil.which("octave-cli"), reason="needs GNU Octave")

SWARM = """\
%{
function decoy(a, b)
%}
% Écrit par Zoë, 100% de l'équipe
function [score, best] = another_name(N, MaxIt, lb, ub, ... the box
                                      dim, fobj)
  X = first_swarm(N, dim, ub, lb); score = inf;
  for t = 1:MaxIt
    for i = 1:N
      value = fobj(X(i, :));
      if value < score, score = value; best = X(i, :); end
    end
    X = min(max(best + 0.3 * (1 - t / MaxIt) ^ 3 * (ub - lb) .* randn(N, dim), lb), ub);
    fprintf('%d%% done', percent(t, MaxIt));
    h = plot(t, score, 'o'); set(h, 'Color', 'r'); drawnow; pause(100);
  end
  save('best.txt', 'best');
end
"""
HELPERS = {
    "first_swarm.m": "function X = first_swarm(N, D, ub, lb)\nX = lb + rand(N, D) .* (ub - lb);",
    "private/percent.m": "function p = percent(t, T)\np = 100 * t / T;",
    "main.m": "clear all; swarm(30, 500, -1, 1, 2, @(x) x * x')",
    "other/first_swarm.m": "function first_swarm()\nerror('the wrong one');",
}


def write(folder, files, encoding="utf-8"):
    for name, text in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_bytes(text.encode(encoding))
    return folder / next(iter(files))


def test_the_arguments_and_the_companions_are_read_past_comments_and_strings(tmp_path):
    entry = write(tmp_path, {"swarm.m": SWARM, **HELPERS}, "latin-1")
    header = syntax.statements_of(syntax.text_of("swarm.m", entry.read_bytes()))[0]
    assert syntax.header_of(header)[1] == ["N", "MaxIt", "lb", "ub", "dim", "fobj"]
    found = companions(entry, lambda path: path.read_bytes())
    assert found == {entry, tmp_path / "first_swarm.m", tmp_path / "private/percent.m"}


def test_without_octave_the_error_says_how_to_install_it(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(ConfigError, match="apt install octave"):
        get_algorithm(write(tmp_path, {"swarm.m": SWARM}))


@needs_octave
def test_a_file_runs_with_its_companions_and_leaves_nothing_behind(tmp_path, monkeypatch, capfd):
    entry = write(tmp_path, {"my swarm (1).m": SWARM.replace("\n", "\r\n"), **HELPERS}, "utf-8-sig")
    monkeypatch.chdir(tmp_path)
    before, children = set(tmp_path.rglob("*")), set(psutil.Process().children())
    first, again, other = (minimize(uneven(), entry.name, 200, seed, N=10) for seed in (1, 1, 2))
    assert (first.evaluations, first.iterations, first.outside_box) == (200, 20, 0)
    assert first.f == again.f != other.f and first.f < 1e-3
    assert set(tmp_path.rglob("*")) == before and set(psutil.Process().children()) == children
    assert capfd.readouterr() == ("", "")


@needs_octave
def test_the_revision_follows_the_companions_and_not_the_encoding(tmp_path):
    def revision(encoding="utf-8", **changed):
        files = {"swarm.m": SWARM, **HELPERS, **{f"{k}.m": v for k, v in changed.items()}}
        return get_algorithm(write(tmp_path, files, encoding)).revision

    assert "+octave-" in revision()
    assert revision() == revision("utf-16") == revision(main="disp(1)")
    assert revision() != revision(first_swarm="function X = first_swarm(varargin)")


STRUCTURES = """\
function out = walk(problem, params)
  x = unifrnd(problem.VarMin, problem.VarMax, [1, problem.nVar]); y = problem.CostFunction(x);
  for it = 1:params.MaxIt
    z = x + params.sigma * (1 - it / params.MaxIt) ^ 3 * (problem.VarMax - problem.VarMin) ...
        * random('Normal', 0, 1, size(x));
    z = min(max(z, problem.VarMin), problem.VarMax); v = problem.CostFunction(z);
    if v > y, x = z; y = v; end
    if params.ShowIterInfo, error('it was to be quiet'); end
  end
"""
COLUMNS = """\
function best = cloud(fhd, D, ps, Max_FES, Xmin, Xmax, varargin)
  best = Xmin + (Xmax - Xmin) .* rand(1, D);
  for used = 0:ps:Max_FES
    X = best + 0.2 * (1 - used / Max_FES) ^ 3 * (Xmax - Xmin) .* randn(ps, D); X(1, :) = best;
    e = feval(fhd, min(max(X, Xmin), Xmax)', varargin{:});
    [~, i] = min(e, [], 2); best = X(i, :);
  end
"""


@needs_octave
@pytest.mark.slow
def test_structures_with_scalar_bounds_and_a_maximised_value(tmp_path):
    entry = write(tmp_path, {"walk.m": STRUCTURES})
    assert minimize(uneven(), entry, 300, sigma=0.3).f < 1e-4
    reading = get_algorithm(entry, sigma=0.3).facts()["reading"]
    assert "problem.nVar = dimension" in reading and "maximises" in reading


@needs_octave
@pytest.mark.slow
def test_a_square_batch_in_the_columns_of_the_cec_codes(tmp_path):
    assert minimize(cube(5), write(tmp_path, {"cloud.m": COLUMNS}), 2000, ps=5).f < 1e-4


@needs_octave
@pytest.mark.slow
@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("no_such(1);", r"(?s)broken.m, line 3: 'no_such' undefined.*so far so good"),
        ("x = input('how many?');", "broken.m, line 3: input: a run has no keyboard"),
        ("exit(3);", "it ended with exit code 3"),
        ("x = [1, 2;", "parse error"),
    ],
)
def test_a_failure_has_octaves_message_and_what_was_printed(tmp_path, line, message):
    text = f"function broken(fobj, lb, ub)\nfobj(lb); disp('so far so good')\n{line}\n"
    with pytest.raises(RuntimeError, match=message):
        minimize(uneven(), write(tmp_path, {"broken.m": text}), 10)


@needs_octave
@pytest.mark.slow
def test_hist_counts_and_draws_nothing(tmp_path):
    text = "function a(fobj, lb, ub)\nhist([1 2]); assert(hist([1 1 2], 1:2), [2 1]); fobj(lb);"
    assert minimize(uneven(), write(tmp_path, {"a.m": text}), 10).evaluations == 1


@needs_octave
def test_a_script_without_a_search_and_a_missing_file_are_refused(tmp_path):
    with pytest.raises(ConfigError, match=r"no argument .* optrial wrap \S*main\.m"):
        get_algorithm(write(tmp_path, {"main.m": HELPERS["main.m"]}))
    with pytest.raises(ConfigError, match=r"cannot read .*gone\.m"):
        get_algorithm(tmp_path / "gone.m")


DRIVER = """\
function drive(Runs, fhd, DIM, funcs, maxFES, fistar, greed)
  arguments
    Runs
    fhd
    DIM
    funcs
    maxFES
    fistar
    greed (1,1) double {mustBeInRange(greed, 0, 1)} = 0.3
  end
  seeds = load('input_data\\seeds.txt');
  for number = funcs
    for run = 1:Runs
      rng(seeds(run), 'twister'); steps{1, :} = greed;
      best = 200 * rand(1, DIM) - 100;
      for used = 50:50:maxFES - 50
        X = best + 200 * steps{1, :} * 1e-5 ^ (used / maxFES) * normrnd(0, 1, 50, DIM);
        X = min(max(X, -100), 100);
        [value, k] = min(feval(fhd, X', number)); best = X(k, :);
        if value - fistar(number) < 1e-8, break; end
      end
      save('Results\\best.txt', 'best', '-ascii');
    end
  end
"""
CONSTRAINED = """\
function entry(func_num)
  rand('state', sum(100 * clock)); par = Cal_par(func_num); max_fes = 1e5;
  law = makedist('Normal', 'mu', 0, 'sigma', 1);
  best = (par.xmin + par.xmax) / 2 + 0.1 * law.random;
  for used = 0:50:max_fes
    X = best + 0.3 * 1e-5 ^ (used / max_fes) * (par.xmax - par.xmin) .* random(law, 50, par.n);
    [f, g, h] = cec20_func(X, func_num);
    [~, k] = min(f + 30 * (sum(max(g, 0), 1) + sum(max(h, 0) + max(-h, 0), 1))'); best = X(k, :);
  end
"""


@needs_octave
@pytest.mark.slow
def test_a_competitions_driver_makes_one_run_of_the_studys_problem(tmp_path):
    entry = write(tmp_path, {"drive.m": DRIVER, "input_data/seeds.txt": "11 12"})
    first, other = (minimize(uneven(), entry, 2000, seed) for seed in (1, 2))
    assert first.f != other.f and first.f < 1e-6
    with pytest.raises(ConfigError, match=r"greed|range"):
        get_algorithm(entry, greed=7).prove(uneven(), 2000)


@needs_octave
@pytest.mark.slow
def test_a_constrained_entry_gets_the_box_g_and_h_from_stand_ins(tmp_path):
    from tests.optcore.algorithms.foreign.test_constraints import on_a_line

    own = "function [f, g, h] = cec20_func(x, k)\nerror('its own benchmark');"
    entry = write(tmp_path, {"entry.m": CONSTRAINED, "cec20_func.m": own})
    result = minimize(on_a_line(batch=True), entry, 3000)
    assert result.feasible and result.f == pytest.approx(0.58, abs=0.01)
    assert "handles constraints itself" in get_algorithm(entry).facts()["reading"]


@needs_octave
@pytest.mark.slow
def test_a_function_of_a_missing_package_gets_its_install_command(tmp_path):
    entry = write(tmp_path, {"a.m": "function a(fobj, lb, ub)\nfobj(lb); bode(1);"})
    with pytest.raises(ConfigError, match=r"apt install octave-control|bode"):
        get_algorithm(entry).prove(uneven(), 100)


@needs_octave
@pytest.mark.slow
def test_a_global_count_that_is_left_to_the_objective_is_raised(tmp_path):
    counting = """function a(Max_NFE, lb, ub, fobj)
      global NFE; NFE = 0; best = (lb + ub) / 2;
      while NFE < Max_NFE
        X = best + 0.3 * 1e-5 ^ (NFE / Max_NFE) * (ub - lb) .* randn(50, numel(lb));
        [~, k] = min(fobj(X)); best = X(k, :);
      end"""
    assert minimize(uneven(), write(tmp_path, {"a.m": counting}), 2000).f < 1e-8


@needs_octave
@pytest.mark.slow
@pytest.mark.parametrize("shape", ["1, dim", "dim, 1"])
def test_bounds_that_would_spread_a_point_over_a_square_are_turned(tmp_path, shape):
    text = f"""
        function pull(fobj, lb, ub, dim, MaxIt)
          best = lb + (ub - lb) .* rand({shape}); least = inf;
          for t = 1:MaxIt
            x = best + 0.4 * (1 - t / MaxIt) ^ 3 * (ub - lb) .* randn({shape});
            value = fobj(x);
            if value < least, least = value; best = x; end
          end
        end
    """
    problem = Problem(lambda x: ((x - np.linspace(-3, 3, 10)) ** 2).sum(), [-5] * 10, [5] * 10)
    assert minimize(problem, write(tmp_path, {"pull.m": text}), 1500).f < 0.1  # 41 on the diagonal
