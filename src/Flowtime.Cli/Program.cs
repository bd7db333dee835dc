using Flowtime.Cli;

using var interruption = Interruption.FromSignals();
return (int)App.Run(args, Terminal.OfProcess(), interruption);
