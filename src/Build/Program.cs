// Imports one SpikingModel item for the generator. The package's targets write the request, and MSBuild reads the diagnostics.
using SnnCompiler.Build;

if (args is not [string request])
{
    Console.Error.WriteLine("This program is a step of the build. List models as SpikingModel items, and build the project.");
    return 2;
}

return ImportStep.Run(request, Console.Out) ? 0 : 1;
