using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace SnnCompiler.Runtime;

/// <summary>
/// Persistent threads that run a job together with the caller. They start when first needed, spin briefly between jobs, and then sleep.
/// </summary>
internal sealed class Workers(int count) : IDisposable
{
    private readonly Helper?[] helpers = new Helper[count - 1];

    // An engine that is dropped without being disposed must not leave threads behind.
    ~Workers() => Stop();

    public int Count => count;

    /// <summary>Handing a thread its part and collecting the results costs about as much as this many vector operations.</summary>
    public long OperationsWorthAThread { get; set; } = 8_000;

    /// <summary>How many workers so many vector operations pay for. It does not depend on the machine, so results do not.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Worth(long operations) => (int)Math.Clamp(operations / OperationsWorthAThread, 1, count);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(Job job, int workers)
    {
        for (int i = 1; i < workers; i++)
            (helpers[i - 1] ??= new Helper(count > Environment.ProcessorCount)).Start(job, new Worker(i, workers));
        job(new Worker(0, workers));
        for (int i = 1; i < workers; i++)
            helpers[i - 1]!.Join();
    }

    public void Dispose()
    {
        Stop();
        GC.SuppressFinalize(this);
    }

    private void Stop()
    {
        foreach (Helper? helper in helpers)
            helper?.Stop();
    }

    private sealed class Helper
    {
        private const int Idle = 0, Posted = 1, Running = 2, Stopped = 3;
        private static readonly long SpinTicks = Stopwatch.Frequency / 1000;

        private readonly object gate = new();
        private readonly bool crowded;
        private Job? job;
        private Worker worker;
        private volatile int state, sleeping;

        public Helper(bool crowded)
        {
            this.crowded = crowded;
            new Thread(Loop) { IsBackground = true, Name = "snn worker" }.Start();
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Start(Job next, Worker part)
        {
            (job, worker) = (next, part);
            Signal(Posted);
        }

        /// <summary>Waits for the part, or runs it here if the thread has not got to it, as when threads outnumber free cores.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Join()
        {
            TryRun();
            for (int spins = 0; state != Idle; spins++)
                Pause(spins);
        }

        public void Stop() => Signal(Stopped);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void Signal(int next)
        {
            Interlocked.Exchange(ref state, next);
            if (sleeping == 0)
                return;
            lock (gate)
                Monitor.Pulse(gate);
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void TryRun()
        {
            if (Interlocked.CompareExchange(ref state, Running, Posted) != Posted)
                return;
            job!(worker);
            job = null;
            state = Idle;
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void Loop()
        {
            while (state != Stopped)
            {
                long deadline = Stopwatch.GetTimestamp() + (crowded ? SpinTicks / 20 : SpinTicks);
                for (int spins = 0; state is Idle or Running; spins++)
                {
                    Pause(spins);
                    if (spins % 16 == 15 && Stopwatch.GetTimestamp() > deadline)
                        Sleep();
                }

                TryRun();
            }
        }

        private void Pause(int spins)
        {
            if (crowded || spins % 256 == 255)
                Thread.Yield();
            else
                Thread.SpinWait(1);
        }

        private void Sleep()
        {
            lock (gate)
            {
                Interlocked.Exchange(ref sleeping, 1);
                while (state is Idle or Running)
                    Monitor.Wait(gate);
                sleeping = 0;
            }
        }
    }
}
