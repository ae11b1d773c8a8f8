using System.Net;
using System.Net.Http.Headers;
using System.Security.Cryptography;

namespace SnnCompiler.Data;

/// <summary>Fetches one file. It goes on from the bytes that an earlier try left, and gets its name once its checksum is right.</summary>
internal sealed class Download(RemoteFile file, string folder, DataOptions options)
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    private readonly string target = Path.Combine(folder, file.Name), partial = Path.Combine(folder, file.Name + ".part");

    private long Received => File.Exists(partial) ? new FileInfo(partial).Length : 0;

    public void Complete()
    {
        if (File.Exists(target) && IsIntact(target))
            return;
        List<string> failures = [];
        foreach (string address in file.Addresses)
        {
            options.Note?.Invoke($"downloading {address}{(Received > 0 ? $", from byte {Received}" : "")}.");
            if (TryAddress(address) is not { } failure)
            {
                File.Move(partial, target, overwrite: true);
                return;
            }

            failures.Add($"{address}: {failure.TrimEnd('.')}");
        }

        string remedy = $"Run the command again to go on, put the file in {folder} yourself, or pass the data's folder";
        throw new DataException(DataFault.Download, file.Name, $"the download failed ({string.Join("; ", failures)}). {remedy}.");
    }

    /// <summary>Asks again for as long as that brings the file further. Gives the reason if it fails.</summary>
    private string? TryAddress(string address)
    {
        if (!Uri.TryCreate(address, UriKind.Absolute, out Uri? uri) || uri.Scheme is not ("http" or "https"))
            return "this is not an http or https address";
        bool mayBeStale = Received > 0;
        for (long furthest = Received; ; furthest = Received)
        {
            try
            {
                Transfer(uri).GetAwaiter().GetResult();
                if (IsIntact(partial))
                    return null;
                File.Delete(partial);
                if (!mayBeStale)
                    return $"the file does not have the checksum {file.Checksum}";
                mayBeStale = false;
            }
            catch (Exception error) when (error is HttpRequestException or IOException or OperationCanceledException)
            {
                if (Received <= furthest)
                    return error is OperationCanceledException ? $"no answer for {Patience.TotalSeconds} s" : error.Message;
            }
        }
    }

    private async Task Transfer(Uri uri)
    {
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = !uri.IsLoopback });
        using var request = new HttpRequestMessage(HttpMethod.Get, uri);
        request.Headers.UserAgent.ParseAdd("snnc");
        request.Headers.Range = Received > 0 ? new RangeHeaderValue(Received, null) : null;
        using var stall = new CancellationTokenSource(Patience);
        using HttpResponseMessage response =
            await client.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, stall.Token).ConfigureAwait(false);
        if (response.StatusCode == HttpStatusCode.RequestedRangeNotSatisfiable && Received > 0)
            return;

        // A server may ignore the range, and send the whole file.
        using Stream body = await response.EnsureSuccessStatusCode().Content.ReadAsStreamAsync(stall.Token).ConfigureAwait(false);
        FileMode mode = response.StatusCode == HttpStatusCode.PartialContent ? FileMode.Append : FileMode.Create;
        using var output = new FileStream(partial, mode, FileAccess.Write);
        byte[] buffer = new byte[1 << 16];
        while (await body.ReadAsync(buffer, stall.Token).ConfigureAwait(false) is > 0 and int count)
        {
            output.Write(buffer, 0, count);
            stall.CancelAfter(Patience);
        }
    }

    private bool IsIntact(string path)
    {
        string[] parts = file.Checksum.Split(':');
        using FileStream stream = File.OpenRead(path);
        return Convert.ToHexStringLower(CryptographicOperations.HashData(new HashAlgorithmName(parts[0]), stream)) == parts[1];
    }
}
