namespace SnnCompiler.Data;

/// <summary>A file to download, with its published checksum as "ALGORITHM:hex", and the addresses to try in turn.</summary>
internal sealed record RemoteFile(string Name, string Checksum, params string[] Addresses);

/// <summary>A public data set.</summary>
internal sealed record NamedSet(string Name, params RemoteFile[] Files)
{
    /// <summary>Names for classes that the files only number.</summary>
    public string[]? Classes { get; init; }

    /// <summary>Where a system's package puts the files. Packagers compress them anew, so the checksums do not apply.</summary>
    public string? SystemFolder { get; init; }
}

/// <summary>The data sets that can be asked for by name.</summary>
internal static class NamedSets
{
    private const string Toronto = "https://www.cs.toronto.edu/~kriz/", Figshare = "https://ndownloader.figshare.com/files/";
    private const string Dropbox = "https://www.dropbox.com/sh/tg2ljlbmtzygrag/", ZenkeLab = "https://zenkelab.org/datasets/";

    public static IReadOnlyList<NamedSet> All { get; } =
    [
        new("mnist", IdxFiles(
            ["https://ossci-datasets.s3.amazonaws.com/mnist/", "https://storage.googleapis.com/cvdf-datasets/mnist/"],
            "f68b3c2dcbeaaa9fbdd348bbdeb94873", "d53e105ee54ea40749a09fcbcd1e9432",
            "9fb629c4189551a2d022fa330f9573f3", "ec29112dd5afa0611ce80d1b7f02629c")),
        new("fashion-mnist", IdxFiles(
            [
                "https://raw.githubusercontent.com/zalandoresearch/fashion-mnist/master/data/fashion/",
                "http://fashion-mnist.s3-website.eu-central-1.amazonaws.com/",
            ],
            "8d4fb7e6c68d591d4c3dfef9ec88bf0d", "25c81989df183df01b3e8a0aad5dffbe",
            "bef4ecab320f06d8554ea6380940ec79", "bb300cfdad3c16e7a12a480ee83cd310"))
        {
            Classes = ["T-shirt/top", "Trouser", "Pullover", "Dress", "Coat", "Sandal", "Shirt", "Sneaker", "Bag", "Ankle boot"],
            SystemFolder = "/usr/share/datasets/fashion-mnist",
        },
        new("cifar-10", Md5("cifar-10-binary.tar.gz", "c32a1d4ab5d03f1284b67883e8d87530", Toronto + "cifar-10-binary.tar.gz")),
        new("cifar-100", Md5("cifar-100-binary.tar.gz", "03b5dce01913d631647c71ecec9e9cb8", Toronto + "cifar-100-binary.tar.gz")),
        new("n-mnist",
            Md5("Train.zip", "20959b8e626244a1b502305a9e6e2031", Dropbox + "AABlMOuR15ugeOxMCX0Pvoxga/Train.zip?dl=1"),
            Md5("Test.zip", "69ca8762b2fe404d9b9bad1103e97832", Dropbox + "AADSKgJ2CjaBWh75HnTNZyhca/Test.zip?dl=1")),
        new("dvs-gesture",
            Md5("ibmGestureTrain.tar.gz", "3a8f0d4120a166bac7591f77409cb105", Figshare + "38022171"),
            Md5("ibmGestureTest.tar.gz", "56070e45dadaa85fff82e0fbfbc06de5", Figshare + "38020584")),
        new("dvs-cifar10",
            Md5("airplane.zip", "0afd5c4bf9ae06af762a77b180354fdd", Figshare + "7712788"),
            Md5("automobile.zip", "8438dfeba3bc970c94962d995b1b9bdd", Figshare + "7712791"),
            Md5("bird.zip", "a9c207c91c55b9dc2002dc21c684d785", Figshare + "7712794"),
            Md5("cat.zip", "52c63c677c2b15fa5146a8daf4d56687", Figshare + "7712812"),
            Md5("deer.zip", "b6bf21f6c04d21ba4e23fc3e36c8a4a3", Figshare + "7712815"),
            Md5("dog.zip", "f379ebdf6703d16e0a690782e62639c3", Figshare + "7712818"),
            Md5("frog.zip", "cad6ed91214b1c7388a5f6ee56d08803", Figshare + "7712842"),
            Md5("horse.zip", "e7cbbf77bec584ffbf913f00e682782a", Figshare + "7712851"),
            Md5("ship.zip", "41c7bd7d6b251be82557c6cce9a7d5c9", Figshare + "7712836"),
            Md5("truck.zip", "89f3922fd147d9aeff89e76a2b0b70a7", Figshare + "7712839")),
        new("shd",
            Md5("shd_train.h5.zip", "f3252aeb598ac776c1b526422d90eecb", ZenkeLab + "shd_train.h5.zip"),
            Md5("shd_test.h5.zip", "1503a5064faa34311c398fb0a1ed0a6f", ZenkeLab + "shd_test.h5.zip")),
    ];

    /// <summary>Finds a name in any case, with or without its hyphens.</summary>
    public static NamedSet? Find(string name) =>
        All.FirstOrDefault(set => Plain(set.Name) == Plain(name).Replace("cifar10dvs", "dvscifar10", StringComparison.Ordinal));

    private static string Plain(string name) => string.Concat(name.Split('-', '_')).ToLowerInvariant();

    private static RemoteFile Md5(string name, string digest, params string[] addresses) => new(name, "MD5:" + digest, addresses);

    private static RemoteFile[] IdxFiles(string[] mirrors, params string[] digests)
    {
        string[] names =
            ["train-images-idx3-ubyte.gz", "train-labels-idx1-ubyte.gz", "t10k-images-idx3-ubyte.gz", "t10k-labels-idx1-ubyte.gz"];
        return [.. names.Zip(digests, (name, digest) => Md5(name, digest, [.. mirrors.Select(mirror => mirror + name)]))];
    }
}
