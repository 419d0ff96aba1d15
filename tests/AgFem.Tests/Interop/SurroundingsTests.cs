using AgFem.Interop;

namespace AgFem.Tests.Interop;

/// <summary>What the machine around the solver allows and lacks.</summary>
public class SurroundingsTests
{
    private const string Absent = ": cannot open shared object file: No such file or directory\n";

    [TestCase("0::/job/step", "", "memory.max", "memory.current", "")]
    [TestCase("4:memory:/job/step", "memory", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_")]
    [TestCase("4:cpu,memory:/job/step", "cpu,memory", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_")]
    public void ControlGroup_LeavesWhatItsOtherProcessesDoNotHold(
        string membership, string mount, string limit, string usage, string prefix)
    {
        using var workspace = new Workspace();
        string job = $"sys/fs/cgroup/{mount}/job";
        Directory.CreateDirectory(workspace[$"{job}/step"]);
        Directory.CreateDirectory(workspace["proc/self"]);
        workspace.Write("proc/self/cgroup", $"7:pids:/\n{membership}\n");
        workspace.Write($"{job}/step/{limit}", "max\n");
        Assert.That(ControlGroup.MemoryLeft(workspace.Folder), Is.Null);

        // The step's own limit is the lower, but the job's other steps have used up most of the job's.
        workspace.Write($"{job}/step/{limit}", "600\n");
        workspace.Write($"{job}/step/{usage}", "100\n");
        workspace.Write($"{job}/{limit}", "1000\n");
        workspace.Write($"{job}/{usage}", "950\n");
        workspace.Write($"{job}/memory.stat", $"{prefix}inactive_file 120\n{prefix}active_file 30\n");
        Assert.That(ControlGroup.MemoryLeft(workspace.Folder), Is.EqualTo(200));
    }

    [TestCase("libdeal.ii.so.9.4.1", "/usr/lib/libdeal.ii.so.9.6.2", "with deal.II 9.4.1, and this machine has 9.6.2")]
    [TestCase("libdeal_II.so.9.7.0", "/usr/lib/libdeal.ii.so", "with deal.II 9.7.0, and this machine has none")]
    [TestCase("libmetis.so.5", "", "needs libmetis.so.5")]
    [TestCase("/a/libagfem_solver", "", "has not been built. To get it, run /clone/build.sh native")]
    public void FailureToLoad_NamesWhatIsMissing(string missing, string installed, string words) => Assert.That(
        NativeLibraries.Explain(
            "libagfem_solver.so",
            $"/a/agfem_solver.so{Absent}{missing}{Absent}",
            "/clone/artifacts/native",
            [installed]),
        Does.Contain(words));
}
