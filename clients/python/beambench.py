"""beambench from Python 3.8 or later, with the standard library alone. Copy this file beside your script.

    with beambench.serve() as lab:        # or beambench.connect(URL), for a console that is running
        found = lab.search(groups="2:6,3:6")
        print(lab.pattern(found, scan_deg=12, out="cut.png")["sllDb"])

Every job is a method, which returns what its command prints with --json. The console says which jobs there are, and
what each takes. docs/console.md has the rest.
"""

import atexit
import base64
import contextlib
import functools
import http.client
import io
import ipaddress
import json
import os
import re
import shutil
import signal
import subprocess
import tempfile
import urllib.error
import urllib.parse
import urllib.request
import warnings
import zipfile
from pathlib import Path

__all__ = ["BeambenchError", "BeambenchWarning", "Console", "LimitNotMet", "connect", "serve"]


class BeambenchError(Exception):
    """A request was refused, or a job failed or was stopped. `result` is what it found all the same, if anything."""

    def __init__(self, message, result=None):
        super().__init__(message)
        self.result = result


class LimitNotMet(BeambenchError):
    """The job ran to its end, but missed a limit or a target."""


class BeambenchWarning(UserWarning):
    """What the command would have warned of."""


def connect(url, *, ask=None):
    """The console at `url`, as `beambench serve` printed it."""
    return Console(url, ask=ask)


def serve(bench=None, runs=None, *, ask=None, program=None):
    """Starts a console of its own, until `close` or the end of a `with` block. `program` is a list of words."""
    flags = [
        f"--{name}={value}" for name, value in {"bench": bench, "runs": runs}.items() if value is not None
    ]
    log = tempfile.TemporaryFile("w+", encoding="utf-8")
    # In a group of its own, so that a Ctrl-C stops the job and leaves the console.
    apart = (
        {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
        if os.name == "nt"
        else {"start_new_session": True}
    )
    words = [*(program or _program()), "serve", "--port=0", "--json", *flags]
    process = subprocess.Popen(words, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=log, **apart)

    def end():
        atexit.unregister(end)
        with log, process:
            process.send_signal(signal.CTRL_BREAK_EVENT if os.name == "nt" else signal.SIGTERM)
            if process.wait() != 0:
                log.seek(0)
                raise BeambenchError(
                    log.read().rpartition("beambench: ")[2].strip() or "beambench serve has gone"
                )

    try:
        answer = json.loads(process.stdout.readline() or "{}")
        if "url" not in answer:
            process.wait()
            raise BeambenchError(answer.get("error", "beambench serve did not start"))
        console = Console(answer["url"], ask=ask)
    except BaseException:
        end()
        raise
    console._end = end
    atexit.register(end)
    return console


class Console:
    """Runs jobs, one at a time. `last` is the last of them as the console gave it, with its `text` and its `run`."""

    def __init__(self, url, *, ask=None):
        self.url, self.last = url, None
        self._ask, self._end = ask or _ask_at_terminal, None
        parts = urllib.parse.urlsplit(url)
        self._base = f"{parts.scheme}://{parts.netloc}/api/"
        self._token = urllib.parse.parse_qs(parts.query).get("token", [""])[0]
        self._opener = urllib.request.build_opener(
            urllib.request.ProxyHandler({} if _is_loopback(parts.hostname) else None)
        )
        schemas = self._json("openapi.json")["components"]["schemas"]
        self._jobs = {
            name: one
            for name, one in schemas.items()
            if "const" in one.get("properties", {}).get("command", {})
        }

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()

    def __dir__(self):
        return [*super().__dir__(), *(name.replace("-", "_") for name in self._jobs)]

    def __getattr__(self, name):
        command = name.replace("_", "-")
        if command not in self.__dict__.get("_jobs", {}):
            raise AttributeError(f"the console has no job {name!r}")
        job = functools.partial(self.run, command)
        lines = [f"{key}: {one['description']}" for key, one in self._inputs(command).items()]
        job.__doc__ = "\n".join([self._jobs[command]["description"], "", *lines])
        return job

    def close(self):
        """Ends a console that `serve` started, which makes the bench safe if it was used. Any other is left alone."""
        end, self._end = self._end, None
        if end:
            end()

    def run(self, command, /, *arguments, **keywords):
        """Runs a job to its end, and gives its result."""
        request, outputs, folder = self._request(command, arguments, keywords)
        try:
            job = self._follow(self._json("jobs", request))
        except KeyboardInterrupt:
            self.stop()
            raise
        self.last = job
        if job["status"] not in ("done", "unmet"):
            raise BeambenchError(job.get("error", f"{command} was stopped"), job.get("result"))
        for name in set(outputs) & set(job["files"]):
            self._download(f"job/files/{urllib.parse.quote(name)}", outputs[name])
        if _is_copy(command, folder) and "run" in job:
            self._download(f"runs/{urllib.parse.quote(job['run'])}/files/calibration.json", Path(folder))
        elif folder is not None and "run" in job:
            self._download_run(job["run"], Path(folder))
        if job["status"] == "unmet":
            raise LimitNotMet(f"{command} did not meet its limits:\n{job['text']}", job["result"])
        return job["result"]

    def stop(self):
        """Ends the job and makes the bench safe, or raises if the instruments do not confirm that."""
        safe = self._json("stop", {})
        if safe["status"] != "done":
            raise BeambenchError(f"the bench may not be safe: {safe.get('error', safe['status'])}")

    def state(self):
        return self._json("state")

    def runs(self):
        return self._json("runs")["runs"]

    def report(self, path):
        """Saves the last job's report, as a page."""
        self._download("job/report.html", Path(path))

    def _inputs(self, command):
        return {key: one for key, one in self._jobs[command]["properties"].items() if key != "command"}

    def _request(self, command, arguments, keywords):
        """The request, the path for each output by its name, and the folder to copy the run into."""
        if command not in self._jobs:
            raise BeambenchError(f"the console has no job {command!r}")
        inputs, folder_key = self._inputs(command), self._jobs[command].get("x-run-folder")
        keys = {_plain(one["x-flag"]): key for key, one in inputs.items() if "x-flag" in one}
        keys.update({_plain(key): key for key in [*inputs, folder_key] if key})
        given = _by_place(command, inputs, list(arguments))
        for name, value in keywords.items():
            key = keys.get(_plain(name), name)
            if key in given:
                raise TypeError(f"{command} got {key} twice")
            given[key] = value
        folder, outputs = given.pop(folder_key, None), {}
        if (
            folder is not None
            and not _is_copy(command, folder)
            and Path(folder).exists()
            and not (Path(folder).is_dir() and not os.listdir(folder))
        ):
            raise BeambenchError(f"{folder} is in use; name a new or empty folder")
        sources = set()

        def output(path):
            if not isinstance(path, (str, os.PathLike)):
                return path
            name = re.sub(r"[^\w()+=.-]|^[.=)]", "_", Path(path).name[-90:])
            while name in outputs:
                name = f"_{name}"
            outputs[name] = Path(path)
            return name

        for key, value in given.items():
            traits = inputs.get(key, {})
            upload = functools.partial(_file, in_run=traits.get("x-in-run"), sources=sources)
            send = {"file": upload, "output": output}.get(traits.get("x-names"))
            if send:
                given[key] = [send(one) for one in value] if isinstance(value, (list, tuple)) else send(value)
        for path in [*outputs.values(), *([Path(folder)] if folder else [])]:
            if path.exists() and any(map(path.samefile, sources)):
                raise BeambenchError(f"{path} is an input; write to another file")
        return {**given, "command": command}, outputs, folder

    def _follow(self, job):
        """Passes on the job's warnings and prompts, until it has ended."""
        warned = 0
        while True:
            with self._open("events") as events:
                for line in events:
                    if not line.startswith(b'data: {"'):
                        continue
                    now = json.loads(line[len(b"data: ") :])["job"]
                    if now["id"] != job["id"]:
                        raise BeambenchError("another job has taken this one's place")
                    for message in now["warnings"][warned:]:
                        warned += 1
                        self._stopping_on_error(now, warnings.warn, message, BeambenchWarning, 4)
                    if now["status"] not in ("running", "stopping"):
                        return now
                    if "prompt" in now:
                        break
                else:
                    raise BeambenchError("the console has gone")
            self._stopping_on_error(now, self._ask, now["prompt"])
            # Someone at the page may have answered it already, and the next prompt is not ours to answer.
            since = self.state()["job"]
            if (since["id"], since.get("prompt")) == (now["id"], now["prompt"]):
                self._json("job/continue", {})

    def _stopping_on_error(self, job, call, *arguments):
        """A job must not be left running when its caller has left."""
        try:
            call(*arguments)
        except Exception:
            if job["status"] == "running":
                self.stop()
            raise

    @contextlib.contextmanager
    def _open(self, path, body=None):
        headers = {"Authorization": f"Bearer {self._token}", "Content-Type": "application/json"}
        data = None if body is None else json.dumps(body, default=_as_json, allow_nan=False).encode()
        if data and len(data) > _MOST_REQUEST_BYTES:
            raise BeambenchError("the console takes up to 48 MB of files for one job")
        try:
            response = self._opener.open(urllib.request.Request(self._base + path, data, headers))
        except urllib.error.HTTPError as refusal:
            with refusal:
                is_ours = refusal.headers.get_content_type() == "application/json"
                raise BeambenchError(json.load(refusal)["error"] if is_ours else str(refusal)) from None
        except OSError as error:
            raise BeambenchError(f"the console does not answer: {getattr(error, 'reason', error)}") from None
        with response:
            try:
                yield response
            except (ConnectionError, http.client.HTTPException):
                raise BeambenchError("the console has gone") from None

    def _json(self, path, body=None):
        with self._open(path, body) as response:
            return json.load(response)

    def _download(self, route, path):
        with self._open(route) as response:
            content = response.read()
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)

    def _download_run(self, run, folder):
        with self._open(f"runs/{urllib.parse.quote(run)}/archive") as response:
            archive = zipfile.ZipFile(io.BytesIO(response.read()))
        for member in archive.infolist():
            member.filename = member.filename.partition("/")[2]
            archive.extract(member, folder)


_MOST_REQUEST_BYTES = 65 * 2**20
_NAMES_FILES = re.compile(r"""\bfiles?["']?\s*:""")
_SWEEP = re.compile(r"[^.].*\.([syzhg]\d+p|ts|citi?|cti)(\.gz)?", re.I)
# A comment, or a YAML or JSON scalar: in double quotes, in single quotes, or plain.
_SCALAR = re.compile(
    r"""#.*|"((?:[^"\\\n]|\\.)*)"|'([^'\n]*)'|((?!-\s)[^][{},:\s](?:[^][{},:#\n]|:(?=\S)|(?<=\S)#)*)"""
)


def _program():
    """The beambench that this file came with, or else the one on the PATH."""
    own, node = Path(__file__).resolve().parent / "../../dist/cli.js", shutil.which("node")
    if node and own.is_file() and own.with_name("job-process.js").is_file():
        return [node, str(own)]
    if not shutil.which("beambench"):
        raise BeambenchError("beambench is not on the PATH; install it, or give program=[...]")
    return [shutil.which("beambench")]


def _is_loopback(host):
    try:
        return host == "localhost" or ipaddress.ip_address(host).is_loopback
    except ValueError:
        return False


def _ask_at_terminal(message):
    try:
        input(f"{message}\nPress Enter when that is done. ")
    except EOFError:
        raise BeambenchError(f"no one is there to answer, so give ask=: {message}") from None


def _is_copy(command, out):
    """As on the command line, calibrate's `out` may name a copy of its table in place of a run folder."""
    return command == "calibrate" and str(out).lower().endswith(".json")


def _plain(name):
    """The same for scan_deg and scanDeg, and for yield_ and yield."""
    return re.sub("[-_]", "", name).lower()


def _by_place(command, inputs, arguments):
    given = {}
    for key, one in inputs.items():
        if arguments and one.get("x-argument"):
            takes_all = one.get("x-repeated") and len(arguments) > 1
            given[key], arguments = (arguments, []) if takes_all else (arguments[0], arguments[1:])
    if arguments:
        raise TypeError(f"{command} takes {len(given)} of its inputs by their place; name the others")
    return given


def _as_json(value):
    if isinstance(value, os.PathLike):
        return os.path.abspath(value)
    if isinstance(value, range):
        return list(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    raise TypeError(f"a {type(value).__name__} cannot be sent to a job")


def _file(given, in_run, sources):
    """An upload for what is on this machine. Anything else is for the console to make sense of."""

    def attached(name, path):
        sources.add(path)
        return {"name": name, "base64": base64.b64encode(path.read_bytes()).decode()}

    def named_in(text, folder):
        """With no YAML reader here, every value that is a file's path is taken for one."""
        names = {
            (double.replace("\\\\", "\\") or single or plain).strip()
            for double, single, plain in _SCALAR.findall(text)
        }
        return [
            attached(name, folder / name)
            for name in sorted(names)
            if "." in name and os.path.isfile(folder / name)
        ]

    if isinstance(given, dict) and "version" in given:
        text = json.dumps(given, default=_as_json, ensure_ascii=False)
        return (
            {"name": "file.json", "text": text, "files": named_in(text, Path())}
            if _NAMES_FILES.search(text)
            else given
        )
    if not (isinstance(given, os.PathLike) or isinstance(given, str) and os.path.exists(given)):
        return given
    path = Path(os.path.abspath(given))
    if in_run and (path / in_run).is_file():
        path /= in_run
    if path.is_dir():
        sweeps = [attached(one.name, one) for one in sorted(path.iterdir()) if _SWEEP.fullmatch(one.name)]
        return {"name": path.name, "files": sweeps}
    sent = attached(path.name, path)
    if path.suffix.lower() in (".yaml", ".yml", ".json"):
        text = path.read_text("utf-8", "replace")
        sent["files"] = named_in(text, path.parent) if _NAMES_FILES.search(text) else []
    elif path.with_name("run.json").is_file():  # It says whether the cuts beside it are virtual.
        sent["files"] = [attached("run.json", path.with_name("run.json"))]
    return sent
