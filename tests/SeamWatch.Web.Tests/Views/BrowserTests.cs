using System.Text;
using System.Text.RegularExpressions;
using SeamWatch.Analysis.Association;
using SeamWatch.Analysis.Location;

namespace SeamWatch.Web.Tests.Views;

public class BrowserTests
{
    private const string Token = "a-token-of-the-test-0123";
    private const string OddRecord = ".station-record[data-station^='<b']";

    // Starting the browser is most of the cost, so one test goes through a whole shift.
    [FactNeeds(Needs.Chromium)]
    public Task A_shift_at_the_console() => Browser.Run(async browser =>
    {
        using var served = new Served(Token);
        await SignIn(browser, served);
        await AcknowledgeAnAlarm(browser, served);
        await LookAtEveryView(browser, served);
        await CorrectAnEvent(browser, served);
        await ChooseAPartOfTheMine(browser, served);
        await SeeTroubleWithoutReloading(browser, served);
        await PrintTheReport(browser, served);
        Assert.Empty(browser.Complaints);
        Assert.Empty(served.Log);
    });

    private static async Task SignIn(Browser browser, Served served)
    {
        await browser.Open(served.Url);
        await browser.Type("[name=token]", Token);
        await browser.Click("button");
        await browser.Sees("#clock", "1 Jul 10:40:10 mine time, Europe/Warsaw (UTC+2)");
        await browser.Until("document.readyState === 'complete'");
    }

    private static async Task AcknowledgeAnAlarm(Browser browser, Served served)
    {
        await browser.Sees(".banner.alarm", "Alarm standing");
        await browser.Click("[data-acknowledge]");
        await browser.Type("[name=by]", "dispatcher");
        await browser.Type("[name=note]", SmallMine.OddName);
        await browser.Click("dialog .main");
        await browser.Sees("#alarms", $"dispatcher, 2026-07-01 10:40: {SmallMine.OddName}");
        Assert.Single(served.Archive.AlarmsIn(TimeRange.All), alarm => alarm.Note == SmallMine.OddName);
    }

    private static async Task LookAtEveryView(Browser browser, Served served)
    {
        (string Path, string Card, string Text)[] views =
        [
            ("/", "#longwall0", "90%: "), ("/hazard", "#alarms", SmallMine.OddName),
            ("/nodes", "#nodes", SmallMine.OddName),
            ("/nodes/1", "#response", "flat from"), ("/multiplets", "#multiplets", "1 multiplet"),
            ("/multiplets/1", "#relocated", "Offsets are from"),
            ("/reports", "#shifts", "06:00 to 14:00"),
        ];
        foreach ((string path, string card, string text) in views)
        {
            await browser.Open(served.Url + path);
            await browser.Sees(card, text);
            await browser.Sees(".brand", SmallMine.Site.Name);
            Assert.False(
                (bool)await browser.Evaluate(
                    "Boolean(document.getElementById('odd')) || document.body.scrollWidth > innerWidth"), path);
        }
    }

    private static async Task CorrectAnEvent(Browser browser, Served served)
    {
        long id = served.LastTremor.Id;
        double Miss() => served.LastTremor.Position.Value.DistanceTo(SmallMine.PlaceOf(3));
        EventPick Pick(Phase phase) =>
            served.Archive.PicksOf(id).Find(pick => pick.Station == SmallMine.OddName && pick.Phase == phase);
        await browser.Open($"{served.Url}/events/{id}");
        Assert.InRange(Miss(), 3, 30);

        double pixelsPerSecond = (double)await browser.Evaluate($$"""
            (area => area.querySelector('.frame').getBBox().width * area.querySelector('.frame').getScreenCTM().a
              / area.dataset.x.split(' ').reduce((from, to) => to - from))(
              document.querySelector("{{OddRecord}} [data-x]"))
            """);
        await browser.Drag($"{OddRecord} .pick .grip", -SmallMine.LateSeconds * pixelsPerSecond, 0);
        await browser.Sees("#automatic", "Moved since by");
        Assert.InRange(Miss(), 0, 0.5);

        DateTime dragged = Pick(Phase.P).Time;
        await browser.Click($"{OddRecord} .pick .grip");
        await browser.Press("ArrowLeft", 37);
        await browser.Press("ArrowLeft", 37);
        await browser.Press("Enter", 13);
        await browser.Sees("#picks", "moved −5.0");
        Assert.Equal(-0.001, (Pick(Phase.P).Time - dragged).TotalSeconds, 5);

        await browser.Click($"{OddRecord} [data-add=s]");
        await browser.Click($"{OddRecord} .frame");
        await browser.Sees(OddRecord, "Reject S");
        await browser.Drag($"{OddRecord} .pick.s .grip", -350, 0);
        await browser.Sees("#refused", "the S must come after the P");
        await browser.Click($"{OddRecord} [data-reject=s]");
        await browser.Sees(OddRecord, "Add S");

        await browser.Evaluate("document.querySelector('[name=kind]').value = 'machinery'");
        await browser.Click("#event button");
        await browser.Sees("#event h2", "machinery");
        await browser.Click("#automatic button");
        await browser.Until("!document.getElementById('automatic')");
        Assert.Equal((EventKind.Tremor, Picker.Node), (served.LastTremor.Kind, Pick(Phase.P).Picker));
    }

    private static async Task ChooseAPartOfTheMine(Browser browser, Served served)
    {
        await browser.Open($"{served.Url}/events");
        await browser.Sees("#list h2", "4 events");
        await browser.Drag("#timeline .frame", 800, 0);
        await browser.Sees("#list h2", "4 events");
        await browser.Until("location.search.includes('from=') && document.readyState === 'complete'");
        await browser.Drag("#plan .frame", -100, -100);
        await browser.Sees("#list h2", "0 events");
    }

    private static async Task SeeTroubleWithoutReloading(Browser browser, Served served)
    {
        await browser.Open(served.Url);
        served.Archive.Execute("INSERT INTO events (time, kind, energy_j) VALUES (?1, 'tremor', 7.7e7)", SmallMine.Now);
        SmallMine.Hear(served.Archive, 3, SmallMine.Now.AddMinutes(-5));
        await browser.Sees("#tremors", "7.7×10⁷");
        await browser.Sees(".banner.fault", "1 silent node: S3");
        await browser.Sees(".tile.fault", "S3");

        served.Stop();
        await browser.Sees("#lost", "connection to the server is lost");
        served.Now = SmallMine.Now.AddMinutes(30);
        served.Start();
        await browser.Sees(".banner.fault", "Stale data: nothing new for 30");
        await browser.Until("document.getElementById('lost').hidden && document.title.startsWith('⚠')");
    }

    private static async Task PrintTheReport(Browser browser, Served served)
    {
        await browser.Open($"{served.Url}/report");
        Assert.Equal("26px", (string)await browser.Evaluate("getComputedStyle(document.querySelector('h1')).fontSize"));
        string pdf =
            Encoding.Latin1.GetString(
                Convert.FromBase64String(
                    (string)(await browser.Call("Page.printToPDF", new { preferCSSPageSize = true }))["data"]));
        Assert.InRange(Regex.Count(pdf, @"/Type /Page\b"), 1, 3);
    }
}
