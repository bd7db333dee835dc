namespace Flowtime;

/// <summary>The input, or the choice of options for it, can't be used. The message names the cause and is fit to show to a user.</summary>
public class FlowtimeException : Exception
{
    /// <summary>Creates the exception from its message and, if there is one, its cause.</summary>
    public FlowtimeException(string message, Exception? innerException = null)
        : base(message, innerException)
    {
    }
}

/// <summary>The chosen algorithm was stopped, or reached a limit, before it had a schedule.</summary>
public sealed class NoScheduleException : FlowtimeException
{
    internal NoScheduleException(StopReason reason, string message)
        : base(message) => Reason = reason;

    /// <summary>What stopped the algorithm.</summary>
    public StopReason Reason { get; }
}
