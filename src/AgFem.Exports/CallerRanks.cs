using System.Runtime.InteropServices;
using System.Text;
using AgFem.Interop;
using AgFem.Numerics;
using static AgFem.Exports.Calls;

namespace AgFem.Exports;

/// <summary>
/// The ranks behind a caller's agfem_exchange. A parcel that is not empty starts with a status. A rank that fails sends
/// its status and message in place of the next data that the others expect, so none waits for it in vain.
/// </summary>
internal sealed unsafe class CallerRanks : Communicator
{
    private readonly agfem_partition partition;

    /// <summary>No other rank is waiting for a parcel any more.</summary>
    private bool hasEnded;

    public CallerRanks(agfem_partition partition)
    {
        Between(partition.rank, 0, Between(partition.n_ranks, 1, Array.MaxLength, "n_ranks") - 1, "rank");
        if (partition.n_ranks > 1)
            Given((byte*)partition.exchange, "exchange");
        this.partition = partition;
    }

    public override int Rank => partition.rank;

    public override int Count => partition.n_ranks;

    /// <summary>Does work that may exchange data. If it throws on one rank, it throws on all.</summary>
    public T Together<T>(Func<T> work)
    {
        try
        {
            T result = work();
            Gather<byte>([]);
            return result;
        }
        catch (Exception error) when (AreSeveral && !hasEnded)
        {
            byte[] notice = [(byte)StatusOf(error), .. Encoding.UTF8.GetBytes(error.Message)];
            Deliver([.. Enumerable.Repeat(notice, Count)]);
            throw;
        }
    }

    public override T[] Gather<T>(T[] items, int step = 0) =>
        [.. Exchange([.. Enumerable.Repeat(items, Count)], step).SelectMany(part => part)];

    public override T[][] Exchange<T>(T[][] parts, int step = 0)
    {
        if (!AreSeveral)
            return parts;

        static byte[] Pack(T[] part) =>
            part.Length == 0 ? [] : [(byte)agfem_status.AGFEM_OK, .. MemoryMarshal.AsBytes(part.AsSpan())];
        byte[][] received = Deliver(Array.ConvertAll(parts, Pack));
        if (Array.FindIndex(received, parcel => parcel is [not (byte)agfem_status.AGFEM_OK, ..]) is >= 0 and int rank)
        {
            hasEnded = true;
            string message = $"Rank {rank} failed: {Encoding.UTF8.GetString(received[rank].AsSpan(1))}";
            throw new RankException((agfem_status)received[rank][0], message);
        }

        return Array.ConvertAll(
            received, parcel => parcel is [] ? [] : MemoryMarshal.Cast<byte, T>(parcel.AsSpan(1)).ToArray());
    }

    private byte[][] Deliver(byte[][] parcels)
    {
        using var pins = new FlatModel();
        agfem_parcel[] sent =
            Array.ConvertAll(parcels, parcel => new agfem_parcel { size = parcel.Length, bytes = pins.Pin(parcel) });
        var received = new agfem_parcel[Count];
        if (partition.exchange(partition.context, pins.Pin(sent), pins.Pin(received)) != 0)
        {
            hasEnded = true;
            throw new CallbackException("The exchange between the ranks failed.");
        }

        return Array.ConvertAll(
            received, parcel => new ReadOnlySpan<byte>(parcel.bytes, checked((int)parcel.size)).ToArray());
    }
}
