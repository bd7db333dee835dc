using Flowtime.Cli;

WarmUp.Start(args);
using var interruption = Interruption.FromSignals();
return (int)App.Run(args, Terminal.OfProcess(), interruption);
