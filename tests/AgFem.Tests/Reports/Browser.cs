using System.Diagnostics;
using System.Text;
using System.Text.Json.Nodes;

namespace AgFem.Tests.Reports;

/// <summary>A headless Chromium on a local page, driven by its DevTools protocol over pipes, with no socket.</summary>
internal sealed class Browser : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    private readonly Workspace profile = new();
    private readonly Process chromium;
    private readonly string session;
    private int calls;

    public Browser()
    {
        // Chromium reads commands from descriptor 3, and answers on 4. Its sandbox cannot be used by root.
        string[] arguments =
        [
            "-c", "exec chromium \"$@\" 3<&0 4>&1 </dev/null >chromium.log 2>&1", "sh",
            "--headless", "--remote-debugging-pipe", $"--user-data-dir={profile.Folder}", "--window-size=1000,1000",
            "--disable-background-networking", "--disable-component-update", "--disable-sync", "--no-first-run",
            "--host-resolver-rules=MAP * ~NOTFOUND", "--no-proxy-server", "--disable-gpu", "--disable-dev-shm-usage",
            .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>(), "about:blank",
        ];
        chromium = Process.Start(new ProcessStartInfo("sh", arguments)
        {
            WorkingDirectory = profile.Folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
        });
        JsonNode target = Call("Target.createTarget", new() { ["url"] = "about:blank" })["targetId"];
        session = (string)Call(
            "Target.attachToTarget", new() { ["targetId"] = (string)target, ["flatten"] = true })["sessionId"];
        Call("Runtime.enable", []);
        Call("Log.enable", []);
        Call("Page.enable", []);
    }

    /// <summary>Uncaught exceptions, and what the browser itself logs as an error.</summary>
    public List<string> Errors { get; } = [];

    public void Open(string path)
    {
        Call("Page.navigate", new() { ["url"] = new Uri(path).AbsoluteUri });
        while ((string)Receive()["method"] != "Page.loadEventFired")
        {
        }
    }

    public JsonNode Evaluate(string script)
    {
        JsonNode answer = Call(
            "Runtime.evaluate", new() { ["expression"] = script, ["returnByValue"] = true, ["awaitPromise"] = true });
        Assert.That(answer["exceptionDetails"]?.ToJsonString(), Is.Null, script);
        return answer["result"]["value"];
    }

    /// <summary>The text of the first element that a CSS selector finds, or null.</summary>
    public string Text(string selector) => (string)Evaluate($"document.querySelector('{selector}')?.textContent");

    /// <summary>Presses the mouse on an element, some pixels from its middle, moves it, and lets go.</summary>
    public void Drag(string selector, (double X, double Y) from, (double X, double Y) by)
    {
        JsonNode box = Evaluate($"document.querySelector('{selector}').getBoundingClientRect().toJSON()");
        double x = (double)box["x"] + ((double)box["width"] / 2) + from.X;
        double y = (double)box["y"] + ((double)box["height"] / 2) + from.Y;
        void Mouse(string type, double share, int buttons) => Call("Input.dispatchMouseEvent", new()
        {
            ["type"] = type,
            ["x"] = x + (share * by.X),
            ["y"] = y + (share * by.Y),
            ["button"] = type == "mouseMoved" && buttons == 0 ? "none" : "left",
            ["buttons"] = buttons,
            ["clickCount"] = 1,
        });
        Mouse("mouseMoved", 0, 0);
        Mouse("mousePressed", 0, 1);
        Mouse("mouseMoved", 1, 1);
        Mouse("mouseReleased", 1, 0);
        Evaluate("new Promise(drawn => requestAnimationFrame(() => requestAnimationFrame(drawn)))");
    }

    public void Click(string selector, double x = 0, double y = 0) => Drag(selector, (x, y), default);

    public void Dispose()
    {
        // Chromium ends when its pipe closes.
        chromium.StandardInput.Close();
        if (!chromium.WaitForExit(TimeSpan.FromSeconds(30)))
            chromium.Kill(entireProcessTree: true);
        chromium.Dispose();
        profile.Dispose();
    }

    private JsonNode Call(string method, JsonObject parameters)
    {
        var message = new JsonObject { ["id"] = ++calls, ["method"] = method, ["params"] = parameters };
        if (session is not null)
            message["sessionId"] = session;
        chromium.StandardInput.Write(message.ToJsonString() + '\0');
        chromium.StandardInput.Flush();
        JsonNode answer;
        do
            answer = Receive();
        while ((int?)answer["id"] != calls);
        return answer["result"] ?? throw new InvalidOperationException($"{method}: {answer.ToJsonString()}");
    }

    private JsonNode Receive()
    {
        var text = new StringBuilder();
        Task reading = Task.Run(() =>
        {
            for (int letter; (letter = chromium.StandardOutput.Read()) > 0;)
                text.Append((char)letter);
        });
        if (!reading.Wait(Patience) || text.Length == 0)
            Assert.Fail($"Chromium does not answer. Is it on the PATH?\n{File.ReadAllText(profile["chromium.log"])}");
        var message = JsonNode.Parse(text.ToString());
        if ((string)message["method"] == "Runtime.exceptionThrown"
            || (string)message["params"]?["entry"]?["level"] == "error")
        {
            Errors.Add(message["params"].ToJsonString());
        }

        return message;
    }
}
