namespace Flowtime.Formats.Report;

/// <summary>The jobs that add most to the objective. Each that the charts hold is a button that finds it there.</summary>
internal static class CostTable
{
    public const int Rows = 10;

    public static Markup Of(Subject subject, Listing listing)
    {
        int[] jobs = [.. listing.Costliest.Take(Rows).Where(job => listing.Share(job) > 0)];
        if (jobs.Length == 0)
            return new Markup().Add($"<p class=\"caption\">No job costs anything.</p>");

        Instance instance = subject.Instance;
        SolverOptions options = subject.Solution.Options;
        string who = jobs.Length == 1 ? "This job makes" : $"These {jobs.Length} jobs make";
        string whole = options.Norm == 1 ? "the objective" : "the sum inside the norm";
        Markup html = new Markup()
            .Add($"<p class=\"caption\">{who} up {Percent(jobs.Sum(listing.Share))} of {whole}.</p>")
            .Add($"<div class=\"scroll\" tabindex=\"0\" role=\"group\" aria-label=\"Costliest jobs\"><table><thead><tr><th>Job</th><th>Share</th><td class=\"wide\"></td>")
            .Add($"<th>Flow time</th><th>{(instance.HasUnrelatedMachines ? "Shortest length" : "Length")}</th>")
            .Add($"<th>{(options.Weights == Weighting.Stretch ? "Stretch" : "Weight")}</th><th>Released</th></tr></thead><tbody>");
        foreach (int job in jobs)
        {
            double flow = subject.Solution.Evaluation.Flows[job], length = instance.Scale.ToTime(instance.ShortestTicks[job]);
            double factor = options.Weights switch { Weighting.Column => instance.Weights[job], Weighting.Unit => 1, _ => flow / length };
            Markup name = Markup.Name(instance.Ids[job]);
            if (listing.Places[job] >= 0)
                name = new Markup().Add($"<button type=\"button\" data-job=\"{listing.Places[job]}\">{name}</button>");
            html.Add($"<tr><th scope=\"row\">{name}</th><td>{Percent(listing.Share(job))}</td>")
                .Add($"<td class=\"wide\">{Markup.Bar(listing.Share(job) / listing.Share(jobs[0]))}</td>")
                .Add($"<td>{subject.Duration(flow)}</td><td>{subject.Duration(length)}</td><td>{Wording.Number(factor, 4)}</td>")
                .Add($"<td>{subject.Moment(instance.Scale.ToTime(instance.ReleaseTicks[job]))}</td></tr>");
        }

        return html.Add($"</tbody></table></div>");
    }

    private static string Percent(double share) => share < 0.01 ? $"{Wording.Number(100 * share, 2)}%" : FormattableString.Invariant($"{100 * share:0.0}%");
}
