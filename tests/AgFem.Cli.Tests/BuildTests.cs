using System.Text.RegularExpressions;
using AgFem.Tests;

namespace AgFem.Cli.Tests;

/// <summary>build.sh and the CMake package, on mock package managers and a mock deal.II. Nothing is compiled.</summary>
public class BuildTests
{
    /// <summary>A deal.II as its CMake package shows it from 9.5, with LAPACK alone.</summary>
    private const string SmallDealII = """
        set(DEAL_II_PATH "${CMAKE_CURRENT_LIST_DIR}")
        set(DEAL_II_BUILD_TYPES RELEASE)
        set(DEAL_II_CXX_FLAGS "-std=c++20 -march=native -funroll-all-loops")
        set(DEAL_II_LINKER_FLAGS "-fuse-ld=none")
        set(DEAL_II_TARGET_RELEASE dealii::dealii_release)
        set(DEAL_II_TARGET_CONFIG "${CMAKE_CURRENT_LIST_DIR}/targets.cmake")
        set(DEAL_II_WITH_LAPACK ON)
        """;

    [TestCase("9.3.2-1build1", "deal.II is 9.3.2-1build1, which is too old")]
    [TestCase("(none)", "has no package libdeal.ii-dev")]
    public void DistributionWithoutARecentDealII_IsRefusedBeforeInstalling(string candidate, string words)
    {
        using var workspace = new Workspace();
        (int code, string error) = Build(workspace, candidate, "");
        Assert.That((code, error.Contains(words)), Is.EqualTo((2, true)), error);
        Assert.That(File.ReadAllText(workspace["apt.log"]), Does.Not.Contain("install"));
    }

    [TestCase("9.7.1", "dealii", "deal.II 9.7.1 in .* comes without MPI, Trilinos, p4est.*package gives the plugin")]
    [TestCase("9.3.3", "dealii", @"deal.II\s+9.3.3\s+in\s.*too\s+old")]
    [TestCase("9.7.1", "mistyped", "mistyped, which holds no deal.II")]
    public void NamedDealII_IsJudgedAndNoneIsInstalled(string version, string folder, string pattern)
    {
        using var workspace = new Workspace();
        WriteSmallDealII(workspace, version);
        (int code, string error) = Build(workspace, "9.4.1-1", workspace[folder]);
        Assert.That(code, Is.Not.Zero);
        Assert.That(error, Does.Match($"(?s){pattern}"));
        Assert.That(File.ReadAllText(workspace["apt.log"]), Does.Not.Contain("deal.ii"));
    }

    [Test]
    public void Package_PassesOnTheFlagsThatDealIIsHeadersNeed()
    {
        using var workspace = new Workspace();
        WriteSmallDealII(workspace, "9.8.0");
        string commands = Commands(workspace, "Debug", "", $"-DDEAL_II_DIR={workspace["dealii"]}")["program"];
        Assert.That(commands, Does.Match(@"\+\+2[0a]").And.Contain("-march=native").And.Not.Contain("unroll"));
        Assert.That(commands, Does.Match(@"libagfem_kernels\.a.*-lmocklapack"));
    }

    [TestCase("Debug", true)]
    [TestCase("Release", false)]
    public void Package_LinksOneDealIIAndThenLapack(string buildType, bool isDebug)
    {
        using var workspace = new Workspace();
        Dictionary<string, string> commands = Commands(workspace, buildType, """
            deal_ii_setup_target(checked DEBUG)
            deal_ii_setup_target(fast RELEASE)
            set_target_properties(program PROPERTIES LINK_FLAGS -s)
            """);
        foreach ((string target, bool wantsDebug) in new[] { ("program", isDebug), ("checked", true), ("fast", false) })
        {
            IEnumerable<bool> libraries = Regex
                .Matches(commands[target], @"libdeal.ii(\.g)?\.so", RegexOptions.IgnoreCase)
                .Select(library => library.Groups[1].Success);
            Assert.That(libraries, Is.Not.Empty.And.All.EqualTo(wantsDebug), target);
            Assert.That(commands[target].Contains("-DDEBUG "), Is.EqualTo(wantsDebug), target);
            Assert.That(commands[target], Does.Match(@"libagfem_kernels\.a.*lib(lapack|openblas|mkl)"), target);
        }
    }

    private static void WriteSmallDealII(Workspace workspace, string version)
    {
        Directory.CreateDirectory(workspace["dealii"]);
        workspace.Write("dealii/deal.IIConfig.cmake", $"set(DEAL_II_VERSION {version})\n{SmallDealII}");
        workspace.Write("dealii/targets.cmake", """
            add_library(dealii::interface_lapack INTERFACE IMPORTED)
            target_link_libraries(dealii::interface_lapack INTERFACE mocklapack)
            add_library(dealii::dealii_release INTERFACE IMPORTED)
            target_link_libraries(dealii::dealii_release INTERFACE dealii::interface_lapack)
            """);
    }

    /// <summary>Runs a copy of ./build.sh native on a Debian that has nothing installed.</summary>
    private static (int Code, string Error) Build(Workspace workspace, string candidate, string dealII)
    {
        string[] sources = ["build.sh", "scripts", "cmake", "native", "bindings"];
        workspace.Run("cp", ["-r", .. sources.Select(name => Path.Join(Workspace.Repository, name)), "."]);
        Directory.CreateDirectory(workspace["bin"]);
        workspace.Write("apt.log", "");
        workspace.Write("bin/dpkg-query", "#!/bin/sh\nexit 1\n");
        workspace.Write("bin/sudo", "#!/bin/sh\nexec \"$@\"\n");
        workspace.Write("bin/apt-get", "#!/bin/sh\necho \"$@\" >>apt.log\n");
        workspace.Write("bin/apt-cache", $"#!/bin/sh\necho '  Candidate: {candidate}'\n");
        (int code, _, string error) = workspace.Run(
            "bash", "-c", "chmod +x bin/* && PATH=$PWD/bin:$PATH DEAL_II_DIR=$1 ./build.sh native", "-", dealII);
        return (code, error);
    }

    /// <summary>What would compile and link each of three programs that use the installed package.</summary>
    private static Dictionary<string, string> Commands(
        Workspace workspace, string buildType, string setUp, params string[] options)
    {
        string[] targets = ["program", "checked", "fast"];
        string package = Directory.CreateDirectory(workspace["lib/cmake/AgFem"]).FullName;
        foreach (string file in Directory.GetFiles(Path.Join(Workspace.Repository, "cmake"), "*.cmake"))
            File.Copy(file, Path.Join(package, Path.GetFileName(file)));
        Directory.CreateDirectory(workspace["include"]);
        workspace.Write("main.cc", "");
        workspace.Write("CMakeLists.txt", $$"""
            cmake_minimum_required(VERSION 3.20)
            project(user CXX)
            find_package(AgFem REQUIRED)
            foreach(name {{string.Join(' ', targets)}})
              add_executable(${name} main.cc)
              target_link_libraries(${name} AgFem::dealii)
            endforeach()
            {{setUp}}
            """);
        (int code, _, string error) = workspace.Run(
            "cmake",
            ["-GNinja", "-B", "build", $"-DAgFem_DIR={package}", $"-DCMAKE_BUILD_TYPE={buildType}", .. options]);
        Assert.That(code, Is.Zero, error);
        return targets.ToDictionary(
            target => target, target => workspace.Run("ninja", "-C", "build", "-t", "commands", target).Output);
    }
}
