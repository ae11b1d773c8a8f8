// Draws the example's digits, trains a float perceptron on them, and writes both into a folder.
using SnnCompiler.Examples.Digits;

string folder = args is [string given] ? given : Path.Combine("out", "digits");
var random = new Random(1);
Digit[] train = Handwriting.Draw(2000, random), test = Handwriting.Draw(500, random);

Directory.CreateDirectory(Path.Combine(folder, "data"));
IdxWriter.Write(Path.Combine(folder, "data", "train"), train);
IdxWriter.Write(Path.Combine(folder, "data", "t10k"), test);

var network = new Perceptron(Handwriting.Side * Handwriting.Side, hidden: 64, classes: 10, random);
network.Train(train, epochs: 30, random);
File.WriteAllBytes(Path.Combine(folder, "model.onnx"), OnnxWriter.Write(network));
Console.WriteLine(
    $"Wrote {folder}. The model gets {test.Count(digit => network.Predict(digit) == digit.Label)} of {test.Length} test digits right.");
