"""Run by apps/controller/test/python.system.test.ts, in an empty folder, against the built command."""

import os
import signal
import socket
import threading
import time
import unittest
from pathlib import Path
from unittest import mock

import beambench

ROOT = Path(__file__).resolve().parents[2]
ARRAY = ROOT / "examples/random-30.yaml"
FOUR = {
    "version": 1,
    "frequency": "1 GHz",
    "spacing": 0.5,
    "feed": {"kind": "grouped", "order": [1, 1, 1, 1]},
}


def write(path, text):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_text(text)
    return Path(path)


class Jobs(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.lab = beambench.serve(bench="virtual:uncalibrated")
        cls.addClassCleanup(cls.lab.close)

    def test_results_chain_and_outputs_come_back(self):
        found = self.lab.search(groups="2:6,3:6", sll_db=-15, out="designs/best, so far.yaml")
        self.assertEqual(found["maxScanDeg"], 12.2)
        direct = self.lab.pattern(found, scan_deg=12, out=Path("cut.csv"))
        self.assertEqual(
            self.lab.pattern(array="designs/best, so far.yaml", scan=12)["sllDb"], direct["sllDb"]
        )
        self.assertAlmostEqual(self.lab.inspect("cut.csv")["sllDb"], direct["sllDb"], 1)
        self.lab.report("cut.html")
        self.assertIn("<svg", Path("cut.html").read_text())
        with self.assertRaisesRegex(beambench.BeambenchError, "is an input"):
            self.lab.convert("cut.csv", out="./cut.csv")

    def test_a_calibration_is_its_result_its_run_or_its_copy(self):
        done = self.lab.calibrate(ARRAY, out="kept")
        forms = [done, self.lab.last["run"], done["run"], Path("kept"), "copy.json"]
        self.lab.calibrate(resume=done["run"], out=write("copy.json", "an earlier copy"))
        levels = {self.lab.steer(ARRAY, scan_deg=6, calibration=one)["sllDb"] for one in forms}
        self.assertEqual(len(levels), 1)
        self.assertNotIn(self.lab.steer(ARRAY, scan_deg=6)["sllDb"], levels)
        with self.assertRaisesRegex(beambench.BeambenchError, "kept is in use"):
            self.lab.calibrate(ARRAY, out="kept")

    def test_the_files_that_an_array_names_go_with_it(self):
        # Each element is 6 dB down at 30°, which narrows the beam.
        rows = "theta_deg,level_db\n" + "".join(f"{deg},{-6 * (deg / 30) ** 2}\n" for deg in range(-90, 91))
        names = ["e 1.csv", "../e2.csv", "cuts/e-3.csv", "e#4.csv"]
        for name in names:
            write(Path("array") / name, rows)
        write("array/private.csv", "")
        head = "version: 1 # private.csv\nfrequency: 1 GHz\nspacing: 0.5\nfeed: { kind: grouped, order: [1, 1, 1, 1] }\n"
        block = write(
            "array/block.yaml",
            head + "element:\n  origin: antenna\n  files:\n" + "".join(f"    - {name}\n" for name in names),
        )
        flow = write(
            "array/flow.yaml",
            head + """element: { origin: antenna, files: ['e 1.csv', "../e2.csv", cuts/e-3.csv, e#4.csv] }""",
        )
        widths = {
            self.lab.pattern(one)["hpbwDeg"] for one in [block, flow, {**FOUR, "element": {"file": "e2.csv"}}]
        }
        self.assertEqual(len(widths), 1)
        self.assertLess(widths.pop(), self.lab.pattern(FOUR)["hpbwDeg"] - 2)
        self.assertEqual([one["name"] for one in beambench._file(block, None, set())["files"]], sorted(names))

    def test_a_folder_of_sweeps_is_uploaded(self):
        for volts in (1, 2, 3):
            write(f"sweeps/{volts}V.s1p", f"# GHz S RI R 50\n1 0.{volts} 0\n2 0.{volts} 0\n")
        self.lab.convert("sweeps", step=2, out="two.s1p")
        self.assertRegex(Path("two.s1p").read_text(), r"\s0\.2\s")

    def test_failures_raise(self):
        with self.assertRaisesRegex(beambench.BeambenchError, "^scanDeg"):
            self.lab.pattern(ARRAY, scan_deg="left")
        with self.assertRaisesRegex(beambench.BeambenchError, "cannot steer"):
            self.lab.search(groups="2:1")
        with self.assertRaises(beambench.LimitNotMet) as raised:
            self.lab.tolerance(ARRAY, phase_error_deg=30, trials=50, yield_=0.99, out="yield.svg")
        self.assertLess(raised.exception.result["yield"], 0.99)
        self.assertTrue(Path("yield.svg").exists())
        self.assertRaises(AttributeError, getattr, self.lab, "worker")
        with self.assertRaisesRegex(beambench.BeambenchError, "token"):
            beambench.connect(self.lab.url + "x")
        with self.assertRaisesRegex(beambench.BeambenchError, "none.yaml: there is no such file"):
            beambench.serve(bench="none.yaml")

    def test_warnings_are_pythons_own(self):
        write("noisy.csv", "theta_deg,level_db\n" + "".join(f"{deg},{deg % 2}\n" for deg in range(-90, 91)))
        with self.assertWarnsRegex(beambench.BeambenchWarning, "noisy") as warned:
            self.lab.pattern({**FOUR, "element": {"file": "noisy.csv"}})
        self.assertEqual(warned.filename, __file__)

    def test_no_proxy_is_used_for_loopback(self):
        with socket.socket() as deaf:
            deaf.bind(("127.0.0.1", 0))
            proxy = f"http://127.0.0.1:{deaf.getsockname()[1]}"
            with mock.patch.dict(os.environ, http_proxy=proxy, no_proxy="", NO_PROXY=""):
                self.assertIn("bench", beambench.connect(self.lab.url).state())

    def test_ctrl_c_sends_stop_and_the_run_resumes(self):
        def interrupt():
            while not self.lab.state()["bench"].get("cut"):
                time.sleep(0.02)
            signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)

        threading.Thread(target=interrupt, daemon=True).start()
        with self.assertRaises(KeyboardInterrupt):
            self.lab.measure(ARRAY, angles="-90:90:0.25")
        state = self.lab.state()
        self.assertEqual((state["job"]["status"], state["safe"]["status"]), ("stopped", "done"))
        self.assertEqual(len(self.lab.resume(state["job"]["run"])["cuts"]), 1)


class Prompts(unittest.TestCase):
    """On the bench that the test's runner serves, whose turntable is turned by hand."""

    def test_each_is_asked_once(self):
        asked = []
        beambench.connect(os.environ["MANUAL_URL"], ask=asked.append).measure(ARRAY, angles="0:20:10")
        self.assertRegex("\n".join(asked), r"^.* 0°\n.* 10°\n.* 20°$")

    def test_with_no_one_there_the_job_is_stopped(self):
        lab = beambench.connect(os.environ["MANUAL_URL"])
        with mock.patch("builtins.input", side_effect=EOFError):
            self.assertRaisesRegex(
                beambench.BeambenchError, "give ask=", lab.measure, ARRAY, angles="0:20:10"
            )
        self.assertEqual(lab.state()["job"]["status"], "stopped")


class Serving(unittest.TestCase):
    def test_the_console_ends_with_its_block(self):
        with beambench.serve() as lab:
            lab.state()
        self.assertRaisesRegex(beambench.BeambenchError, "does not answer", lab.state)


if __name__ == "__main__":
    unittest.main()
