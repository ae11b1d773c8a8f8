using SnnCompiler.Cli;

return Snnc.Run(args, Terminal.OfProcess());
