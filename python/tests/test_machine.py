import _thread
import io
import pickle
import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import tfpu
from tfpu import Machine, Trap, assemble

SQUARE = "main: read r1\n mul r1, r1, r1\n store r1, [result]\n print r1\n halt\nresult: .word 0"


def test_a_run_in_steps():
    machine = Machine(assemble(SQUARE, width=32), input="1+2i")
    assert (machine.step(), machine.run(2), machine.steps, machine.halted) == ("", "", 3, False)
    assert machine["result"] == machine[machine.address("result")] == machine["r1"] == tfpu.Word(-3 + 4j, 32)
    assert (machine.run(), machine.halted, machine.run()) == ("-3.0+4.0i\n", True, "")
    machine["r1"], machine.pc = 0.1, 1
    output = io.StringIO()
    assert (machine.run(output=output), output.getvalue()[:4], machine.flags) == ("", "0.01", "x")
    assert machine.output == "-3.0+4.0i\n"


def test_a_trap_can_be_mended():
    machine = Machine("main: li r1, 1.5\n print r1\n add r2, r1, 1\n print r2\n halt")
    with pytest.raises(Trap, match="help: write `1") as caught:
        machine.run()
    assert (caught.value.kind, caught.value.address, caught.value.guard, machine.output) == (
        "type",
        2,
        "data-type",
        "1.5\n",
    )
    assert "\x1b" not in str(caught.value)
    machine["r1"] = 4
    assert machine.run() == "5\n"


def test_options():
    source = "main: load r1, [main]\n halt"
    assert Machine(source, without=["code-access"], alu="check", memory=16).run() == ""
    with pytest.raises(Trap, match="code-access"):
        Machine(source).run()
    assert Machine(assemble('.include "lib/print"\nmain: getround r1\n print r1\n halt', mode="nearest")).run() == "1\n"


def test_images():
    image = assemble(SQUARE)
    for other in (tfpu.Image(bytes(image)), pickle.loads(pickle.dumps(image)), assemble(image.disassemble())):
        assert Machine(other, input=b"3").run() == "9\n"
    assert tfpu.Image((Path(__file__).parents[2] / "isa-spec/tests/version-1.timg").read_bytes()).width in (32, 64, 128)
    with pytest.warns(tfpu.AssemblyWarning, match="1e99999999999"):
        assemble("main: li r1, 1e99999999999", width=32)


@pytest.mark.parametrize("body", ["nop", "putc 'a'", "sin r2, r1"])
def test_ctrl_c_stops_an_endless_loop(body):
    machine = Machine(f"main: li r1, 1e3000\n.again: {body}\n jmp .again")
    machine.run(3)
    # A shell starts a job in the background with this signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        threading.Timer(0.1, _thread.interrupt_main).start()
        machine.run()
    if body.startswith("putc"):
        assert len(machine.output) == machine.steps // 2
    steps = machine.steps
    machine.run(5)
    assert machine.steps == steps + 5


def test_a_machine_may_move_to_another_thread():
    machines = [Machine(SQUARE, input=str(x)) for x in range(4)]
    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(Machine.run, machines)) == ["0\n", "1\n", "4\n", "9\n"]


@pytest.mark.parametrize(
    ("work", "error", "message"),
    [
        (lambda: assemble("main: nop\n ad r1", name="x.tasm"), tfpu.AssemblyError, "x.tasm:2:2"),
        (lambda: assemble(SQUARE, width=8), ValueError, "width"),
        (lambda: tfpu.Image(b"junk"), ValueError, "image"),
        (lambda: Machine(SQUARE, memory=2), ValueError, "memory has only 2"),
        (lambda: Machine(SQUARE, memory=10**12), ValueError, "memory"),
        (lambda: Machine(SQUARE, alu="slow"), ValueError, "'gate'"),
        (lambda: Machine(SQUARE, without="all"), ValueError, "the guards are"),
        (lambda: Machine(Path("x.tasm")), TypeError, "Image or a source"),
        (lambda: Machine(SQUARE).run(-1), ValueError, "negative"),
        (lambda: Machine(SQUARE)["r32"], KeyError, "r32"),
        (lambda: Machine(SQUARE)[-1], IndexError, "outside"),
        (lambda: Machine(SQUARE)[1 << 20], IndexError, "outside"),
        (lambda: Machine(SQUARE).__setitem__("r0", 1), ValueError, "r0"),
    ],
)
def test_mistakes(work, error, message):
    with pytest.raises(error, match=message):
        work()
