using System.Globalization;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace SnnCompiler.Data.Tests;

/// <summary>Serves one file on this machine only, at any path but those with "missing" in them.</summary>
internal sealed class LoopbackServer : IDisposable
{
    private readonly TcpListener listener = new(IPAddress.Loopback, 0);

    public LoopbackServer(byte[] content)
    {
        Content = content;
        listener.Start();
        _ = Task.Run(Serve);
    }

    public string Address => $"http://{listener.LocalEndpoint}";

    public byte[] Content { get; set; }

    /// <summary>The most bytes that one connection delivers before it is dropped.</summary>
    public int BytesPerConnection { get; set; } = int.MaxValue;

    /// <summary>No byte from this one on is delivered.</summary>
    public int Reach { get; set; } = int.MaxValue;

    public bool IgnoresRanges { get; set; }

    /// <summary>The path and the first byte that each request asked for.</summary>
    public List<(string Path, int Start)> Requests { get; } = [];

    public void Dispose() => listener.Dispose();

    private async Task Serve()
    {
        while (true)
        {
            using TcpClient client = await listener.AcceptTcpClientAsync();
            using var reader = new StreamReader(client.GetStream());
            (string path, int start) = ((await reader.ReadLineAsync())!.Split(' ')[1], 0);
            while (await reader.ReadLineAsync() is { Length: > 0 } line)
            {
                if (line.StartsWith("Range:", StringComparison.Ordinal))
                    start = int.Parse(line.Split('=', '-')[1], CultureInfo.InvariantCulture);
            }

            Requests.Add((path, start));
            start = IgnoresRanges ? 0 : start;
            int status = path.Contains("missing", StringComparison.Ordinal) ? 404 : start >= Content.Length ? 416 : start > 0 ? 206 : 200;
            int length = status < 400 ? Content.Length - start : 0;
            string header = $"HTTP/1.1 {status} Status\r\nContent-Length: {length}\r\nConnection: close\r\n\r\n";
            await client.GetStream().WriteAsync(Encoding.ASCII.GetBytes(header));
            await client.GetStream().WriteAsync(Content.Take(Reach).Skip(start).Take(Math.Min(length, BytesPerConnection)).ToArray());
        }
    }
}
