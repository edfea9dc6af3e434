"""Two hosts made of namespaces, with a veth link between them and no other network.

The namespaces have no names, and each ends with its first process, which waits on a pipe from this
one. So nothing outlives the test, even if it is killed."""

import contextlib
import subprocess
from dataclasses import dataclass

ADDRESSES = {"node1": "10.0.0.1", "node2": "10.0.0.2"}
LINK = "eth0"
NAMESPACES = ["--net", "--uts", "--ipc", "--mount"]

# $1 is the host's name, and $2 a folder whose local/ becomes its own disk.
BOOT = """set -e
echo "$1" >/proc/sys/kernel/hostname
mount --bind "$2/hosts" /etc/hosts
mount -t tmpfs tmpfs /dev/shm
mount -t tmpfs tmpfs "$2/local"
ip link set lo up
echo up
read -r _
"""


class CannotStartError(Exception):
    pass


def output_of(*command):
    result = subprocess.run(command, capture_output=True, text=True, stdin=subprocess.DEVNULL)
    if result.returncode:
        raise CannotStartError(f"{command}: {result.stderr}")
    return result.stdout


@dataclass
class Node:
    name: str
    pid: int

    def prefix(self, folder="/"):
        """Put before a command, this runs it on the node."""
        processes = f"--pid=/proc/{self.pid}/ns/pid_for_children"
        return ["nsenter", f"--target={self.pid}", *NAMESPACES, processes, "env", "-C", str(folder)]

    def run(self, *command):
        return output_of(*self.prefix(), *command)


@contextlib.contextmanager
def booted(name, folder):
    command = ["unshare", *NAMESPACES, "--pid", "--fork", "--mount-proc", "bash", "-c", BOOT]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with subprocess.Popen([*command, "boot", name, folder], text=True, **pipes) as first:
        if (answer := first.stdout.readline()) != "up\n":
            raise CannotStartError(answer)
        yield Node(name, first.pid)


@contextlib.contextmanager
def linked_nodes(folder):
    (folder / "local").mkdir()
    hosts = {"localhost": "127.0.0.1"} | ADDRESSES
    (folder / "hosts").write_text("".join(f"{hosts[name]} {name}\n" for name in hosts))
    with booted("node1", folder) as one, booted("node2", folder) as other:
        link = f"ip link add {LINK} type veth peer name {LINK} netns {other.pid}"
        output_of("nsenter", f"--target={one.pid}", "--net", *link.split())
        for node in (one, other):
            node.run("ip", "address", "add", f"{ADDRESSES[node.name]}/24", "dev", LINK)
            node.run("ip", "link", "set", LINK, "up")
        yield one, other
