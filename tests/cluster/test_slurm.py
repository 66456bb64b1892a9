"""The manual's batch script, on a real Slurm."""

import os
import shutil
import sys
from pathlib import Path

import pytest

from tests.cluster.lab import JOIN
from tests.cluster.test_faults import PROBE, QUIET, STUDY, events
from tests.pipeline.harness import results, stored, write
from tests.pipeline.tracking.servers import wait_until

RECIPE = Path(__file__).parents[2] / "docs/guides/slurm.sh"
ARRAY = RECIPE.with_name("array.sh")

CONFIGURATION = """
    ClusterName=test
    SlurmctldHost=head
    SlurmUser=root
    AuthInfo=socket={disk}/munge,cred_expire=5
    MailProg=/bin/true
    MessageTimeout=60
    ProctrackType=proctrack/linuxproc
    SelectType=select/cons_tres
    SlurmdParameters=config_overrides
    SlurmctldLogFile={disk}/controller.log
    SlurmctldPidFile={disk}/controller.pid
    SlurmdLogFile={disk}/daemon.log
    SlurmdPidFile={disk}/daemon.pid
    SlurmdSpoolDir={disk}/spool
    StateSaveLocation={disk}/state
    SelectTypeParameters=CR_CPU
    NodeName=head,w1 CPUs=2
    PartitionName=main Nodes=head,w1 Default=YES
"""

#: The one line that does not run as written: see join.py.
RAY = """
    #!/bin/sh
    case "$1 $2" in
      "start --address="*) exec {python} -P {join} "$@" ;;
      *) exec {ray} "$@" ;;
    esac
"""


@pytest.fixture(scope="module")
def slurm(lab):
    if not all(map(shutil.which, ("slurmctld", "slurmd", "sbatch", "munged"))):
        pytest.skip("Slurm and munge are not installed")
    disk, key = lab.mount, os.urandom(64)
    ray = RAY.format(python=sys.executable, join=JOIN, ray=Path(sys.executable).with_name("ray"))
    lab.env |= {"SLURM_CONF": f"{disk}/slurm.conf", "PATH": f"{disk}/bin:{lab.env['PATH']}"}
    for host in map(lab.host, ("head", "w1")):
        write(host.disk, {"slurm.conf": CONFIGURATION.format(disk=disk), "bin/ray": ray})
        (host.disk / "bin/ray").chmod(0o755)
        (host.disk / "key").write_bytes(key)
        (host.disk / "key").chmod(0o400)
        files = {"key-file": "key", "socket": "munge", "pid-file": "munge.pid"}
        files |= {"log-file": "munge.log", "seed-file": "munge.seed"}
        host.run("munged", "--force", *(f"--{flag}={disk}/{name}" for flag, name in files.items()))
        if host.name == "head":
            host.start("slurmctld", "-D")
        host.start("slurmd", "-D")
    head = lab.host("head")
    shutil.copy(PROBE, head.work)
    wait_until(lambda: head.run("sh", "-c", "sinfo -h -t idle -o %D || true").strip() == "2")
    return head


def submit(head, name, nodes, *words):
    flags = (f"--nodes={nodes}", "--cpus-per-task=2", "--nodelist=head", f"--output={name}.out")
    return head.run(
        "sbatch", "--parsable", *flags, RECIPE, *STUDY, *QUIET, f"out={name}", *words
    ).strip()


def finish(head, job, name):
    wait_until(lambda: not head.run("squeue", "-h"), 600)
    output = (head.work / f"{name}.out").read_text()
    assert "JobState=COMPLETED" in head.run("scontrol", "show", "job", job), output
    for host in head.lab.hosts.values():
        wait_until(lambda host=host: not host.processes("ray"))
    return output


def test_the_recipe_runs_on_two_nodes_and_resumes_after_a_requeue(slurm, lab):
    hosts = lab.host("head"), lab.host("w1")
    job = submit(slurm, "two", 2, "algorithm.Probe.seconds=0.5", "seeds=120")
    (slurm.work / "hold").touch()
    wait_until(
        lambda: all(events(host, "start") for host in hosts) or not slurm.run("squeue", "-h"), 600
    )
    (slurm.work / "hold").unlink()
    wait_until(lambda: (slurm.work / "two/runs").exists() and stored(slurm.work / "two"))
    slurm.run("scontrol", "requeue", job)
    wait_until(lambda: "PENDING" in slurm.run("squeue", "-h", "-o", "%T"))
    slurm.run("scontrol", "update", f"job={job}", "StartTime=now")
    output = finish(slurm, job, "two")
    rows = stored(slurm.work / "two")
    assert sorted(row["seed"] for row in rows) == list(range(1, 121)), output
    assert {row["host"] for row in rows} == {"head", "w1"}
    assert "Stopped by SIGTERM" in output


def test_the_recipe_runs_on_one_node(slurm):
    output = finish(slurm, submit(slurm, "one", 1), "one")
    assert "2 workers on 1 node" in output and len(stored(slurm.work / "one")) == 12


def test_the_job_array_equals_the_serial_study_after_a_task_was_killed(slurm):
    words = (*STUDY[:-1], "seeds=20", *QUIET, "name=array")
    flags = ("--parsable", "--cpus-per-task=1", "--nodelist=head", "--output=array.out")

    def run_tasks(*tasks, more=("cluster=serial",)):
        slurm.run("sbatch", *flags, *tasks, ARRAY, *words, *more)

    def merge():
        return slurm.study("merge", "studies/array-shards", "--out", "studies/array")

    (slurm.work / "hold").touch()
    started = len(events(slurm, "start"))
    run_tasks()
    wait_until(lambda: len(events(slurm, "start")) >= started + 2, 600)
    (task,) = slurm.processes("shard=1/10")
    task.kill()
    (slurm.work / "hold").unlink()
    wait_until(lambda: not slurm.run("squeue", "-h"), 600)
    with merge() as incomplete:
        assert "shard=1/10: 2 runs" in incomplete.finish(1)

    run_tasks("--array=1", more=())  # as in the manual, on a Ray of its own
    wait_until(lambda: not slurm.run("squeue", "-h"), 600)
    with merge() as whole, slurm.study(*words, "cluster=serial", "out=serial") as serial:
        assert "Merged 20 runs from 10 folders" in whole.finish()
        serial.finish()
    assert results(slurm.work / "studies/array") == results(slurm.work / "serial")


@pytest.mark.parametrize(
    ("hosts", "by_slurm", "address"),
    [
        ("fd00::5 w2\n198.51.100.3 w2", "w2", "198.51.100.3"),
        ("127.0.1.1 w2", "w2", "198.51.100.3"),
        ("198.51.100.3 w2\n203.0.113.3 w2-fast", "w2-fast", "203.0.113.3"),
        ("127.0.1.1 w2", "203.0.113.3", "203.0.113.3"),
    ],
)
def test_the_recipe_takes_an_address_that_other_nodes_reach(lab, hosts, by_slurm, address):
    host, recipe = lab.host("w2"), RECIPE.read_text()
    lines = recipe[recipe.index("\nnode=") : recipe.index("\nport=")]
    write(host.work, {"hosts": f"127.0.0.1 localhost\n{hosts}\n"})
    script = f"""
        ip address replace fd00::5/64 dev eth0; ip address replace 203.0.113.3/24 dev eth0
        set -eu; mount --bind hosts /etc/hosts; sinfo() {{ echo {by_slurm}; }}
        {lines}
        echo $ip
    """
    assert host.run("unshare", "--mount", "bash", "-c", script, SLURMD_NODENAME="w2").split() == [
        address
    ]
