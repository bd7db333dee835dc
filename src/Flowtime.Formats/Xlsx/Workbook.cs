using System.Globalization;
using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text;
using System.Xml;
using Flowtime.Formats.Input;

namespace Flowtime.Formats.Xlsx;

internal sealed record Sheet(string Name, string Part, bool IsHidden);

/// <summary>The parts of an xlsx file (ECMA-376) that its sheets share. Every part is streamed, and metered against the limits.</summary>
internal sealed class Workbook : IDisposable
{
    // XmlReader holds a whole text or attribute in memory, so this bounds it.
    private const int LongestItem = 32 << 20;

    private readonly ReadContext _context;
    private readonly ZipArchive _zip;
    private readonly long _compressed;
    private readonly List<byte> _texts = [];
    private readonly List<int> _textStarts = [0];
    private readonly List<CellStyle> _styles = [];
    private long _expanded;
    private long _itemStart;

    public Workbook(Stream stream, ReadContext context)
    {
        (_context, _compressed) = (context, stream.Length);
        _zip = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true);
        string main = Relations("").FirstOrDefault(relation => relation.Is("officeDocument"))?.Part ?? "xl/workbook.xml";
        if (Find(main) is null || !main.EndsWith(".xml", StringComparison.OrdinalIgnoreCase))
            throw context.Failure("it is a zip archive, but not an xlsx workbook. Unpack it, or save it as .xlsx or CSV.");

        List<Relation> relations = Relations(main);
        ReadSheets(main, relations);
        ReadTexts(relations.Find(relation => relation.Is("sharedStrings"))?.Part ?? "xl/sharedStrings.xml");
        ReadStyles(relations.Find(relation => relation.Is("styles"))?.Part ?? "xl/styles.xml");
    }

    public List<Sheet> Sheets { get; } = [];

    /// <summary>Whether day 0 is in 1904, as in old Mac workbooks.</summary>
    public bool CountsFrom1904 { get; private set; }

    /// <summary>The writer left the formulas for Excel to work out, and may have saved 0 for each.</summary>
    public bool AwaitsCalculation { get; private set; }

    public static int? Index(string? text) => int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int index) ? index : null;

    /// <summary>Reads the text of an <c>si</c> or <c>is</c> element: its runs, without phonetic guides. Ends on the element's end.</summary>
    public static string ReadRichText(XmlReader xml)
    {
        var text = new StringBuilder();
        string? inside = null;
        for (int depth = xml.Depth, guides = 0; (xml.Depth > depth || !xml.IsEmptyElement) && xml.Read() && xml.Depth > depth;)
        {
            if (xml.LocalName == "rPh" && !xml.IsEmptyElement)
                guides += xml.NodeType == XmlNodeType.Element ? 1 : -1;
            if (xml.NodeType is XmlNodeType.Element or XmlNodeType.EndElement)
                inside = xml.NodeType == XmlNodeType.Element && !xml.IsEmptyElement ? xml.LocalName : null;
            else if (inside == "t" && guides == 0)
                text.Append(xml.Value);
        }

        // Control characters are stored as _x000D_.
        return XmlConvert.DecodeName(text.ToString()).Trim();
    }

    public ReadOnlySpan<byte> SharedText(int? index) => index is { } at && at < _textStarts.Count - 1
        ? CollectionsMarshal.AsSpan(_texts)[_textStarts[at].._textStarts[at + 1]]
        : throw new InvalidDataException("A cell refers to a text that is not there.");

    public CellStyle Style(int? index) => index is { } at && at < _styles.Count ? _styles[at] : CellStyle.Number;

    public XmlReader Open(string part)
    {
        ZipArchiveEntry entry = Find(part) ?? throw new InvalidDataException("A part is missing.");
        if (InputLimits.IsTooExpanded(entry.Length, _compressed))
            throw _context.Failure(InputLimits.ExpandsTooFar);
        StartItem();
        var settings = new XmlReaderSettings { CloseInput = true, IgnoreComments = true, IgnoreProcessingInstructions = true, CheckCharacters = false };
        return XmlReader.Create(new Meter(entry.Open(), this), settings);
    }

    /// <summary>Marks the start of a row or a text, each of which may be only so long.</summary>
    public void StartItem() => _itemStart = _expanded;

    public void Dispose() => _zip.Dispose();

    private ZipArchiveEntry? Find(string part) =>
        _zip.GetEntry(part)
        ?? _zip.Entries.FirstOrDefault(entry => entry.FullName.Replace('\\', '/').TrimStart('/').Equals(part, StringComparison.OrdinalIgnoreCase));

    /// <summary>Stops at the start of each element of a part, if the part is there.</summary>
    private IEnumerable<XmlReader> Elements(string part)
    {
        if (Find(part) is null)
            yield break;
        using XmlReader xml = Open(part);
        while (xml.Read())
        {
            if (xml.NodeType == XmlNodeType.Element)
                yield return xml;
        }
    }

    private List<Relation> Relations(string part)
    {
        string folder = part[..(part.LastIndexOf('/') + 1)];
        List<Relation> relations = [];
        foreach (XmlReader xml in Elements($"{folder}_rels/{part[folder.Length..]}.rels"))
        {
            if (xml["Id"] is { } id && xml["Target"] is { } target)
                relations.Add(new Relation(id, xml["Type"] ?? "", target.StartsWith('/') ? target[1..] : folder + target));
        }

        return relations;
    }

    private void ReadSheets(string main, List<Relation> relations)
    {
        ILookup<string, Relation> byId = relations.ToLookup(relation => relation.Id);
        foreach (XmlReader xml in Elements(main))
        {
            if (xml.LocalName == "workbookPr")
                CountsFrom1904 |= xml["date1904"] is "1" or "true";
            else if (xml.LocalName == "calcPr")
                AwaitsCalculation |= xml["fullCalcOnLoad"] is "1" or "true";
            if (xml.LocalName != "sheet")
                continue;
            (string name, bool isHidden) = (xml["name"] ?? "", xml["state"] is "hidden" or "veryHidden");
            while (xml.MoveToNextAttribute())
            {
                if (xml.LocalName == "id" && byId[xml.Value].FirstOrDefault() is { } relation && !relation.Is("chartsheet"))
                    Sheets.Add(new Sheet(name, relation.Part, isHidden));
            }

            if (Sheets.Count > InputLimits.Sheets)
                throw _context.Failure($"it is past the limit of {ReadContext.Count(InputLimits.Sheets, "sheet")}.");
        }
    }

    private void ReadTexts(string part)
    {
        foreach (XmlReader xml in Elements(part).Where(xml => xml.LocalName == "si"))
        {
            StartItem();
            _texts.AddRange(Encoding.UTF8.GetBytes(ReadRichText(xml)));
            _textStarts.Add(_texts.Count);
            if (_texts.Count + (4L * _textStarts.Count) > InputLimits.WorkbookBytes)
                throw _context.Failure("its text is past the limit of 512 MB.");
        }
    }

    private void ReadStyles(string part)
    {
        Dictionary<int, CellStyle> custom = [];
        string section = "";
        foreach (XmlReader xml in Elements(part))
        {
            section = xml.Depth == 1 ? xml.LocalName : section;
            int format = Index(xml["numFmtId"]) ?? 0;
            if (section == "numFmts" && xml["formatCode"] is { } code)
                custom[format] = CellStyles.OfCode(code);
            else if (section == "cellXfs" && xml.LocalName == "xf")
                _styles.Add(custom.GetValueOrDefault(format, CellStyles.OfBuiltIn(format)));
        }
    }

    private void Count(int bytes)
    {
        _context.CancellationToken.ThrowIfCancellationRequested();
        _expanded += bytes;

        // A sheet is read twice: once to find its header.
        if (InputLimits.IsTooExpanded(_expanded / 2, _compressed))
            throw _context.Failure(InputLimits.ExpandsTooFar);
        if (_expanded - _itemStart > LongestItem)
            throw _context.Failure("a row or a text in it is past the limit of 1 MB a line.");
    }

    private sealed record Relation(string Id, string Type, string Part)
    {
        public bool Is(string kind) => Type.EndsWith("/" + kind, StringComparison.Ordinal);
    }

    private sealed class Meter(Stream part, Workbook workbook) : ForwardStream
    {
        public override int Read(Span<byte> buffer)
        {
            int count = part.Read(buffer);
            workbook.Count(count);
            return count;
        }

        protected override void Dispose(bool disposing)
        {
            part.Dispose();
            base.Dispose(disposing);
        }
    }
}
