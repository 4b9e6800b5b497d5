namespace SeamWatch.Formats.Tests;

public class StationTableTests : FileTests
{
    [TheoryNeeds(Needs.SharedData)]
    [InlineData("mine-elk-creek", "station_list.csv", 39)]
    [InlineData("arrivals-oyu-tolgoi-mine", "sensors.csv", 120)]
    public void A_mine_s_own_list_gives_the_stations_of_its_plain_copy(string set, string name, int count)
    {
        IEnumerable<(string, double, double, double)> Places(string file) =>
            StationTable.Read(Repository.SharedData($"{set}/{file}")).Stations
                .Select(row => (row.Name, row.XMetres, row.YMetres, row.ZMetres));

        Assert.Equal(count, Places(name).Count());
        Assert.Equal(Places("stations.csv"), Places(name));
    }

    [Fact]
    public void Direction_cosines_become_azimuth_and_dip_and_are_not_taken_for_the_place()
    {
        StationRow row =
            StationTable.Read(Save("Code,Easting,Northing,Elev,Cmp01,x,y,z\n7,10,20,30,z,-1,0,1\n")).Find("7");

        Assert.Equal((10, 20, 30), (row.XMetres, row.YMetres, row.ZMetres));
        Assert.Equal([new StationAxis("z", 270, -45)], row.Axes);
    }

    [Fact]
    public void Rows_for_each_channel_make_one_station_and_feet_become_metres()
    {
        StationTable table = StationTable.Read(Save(
            "station,channel,x_ft,y_ft,z_ft,azimuth,dip,underground\nA,Z,1000,0,0,0,-90,False\n"
            + "A,E,1000,0,0,90,0,False\n"));

        Assert.Same(Assert.Single(table.Stations), table.Find("a"));
        Assert.Equal((304.8, true), (table.Stations[0].XMetres, table.Stations[0].Surface));
        Assert.Equal([new StationAxis("Z", 0, -90), new StationAxis("E", 90, 0)], table.Stations[0].Axes);
    }

    [Theory]
    [InlineData("station,x,y,z\nA,1,2,3\na,1,2,4\n", "line 3: station 'a' is also on line 2, at another place")]
    [InlineData("station,lat,lon,elev\nA,91,2,3\n", "'91' is not from -90 to 90")]
    [InlineData("station,lat,lon,elev\nA,50,19,3\nB,50,19,3\nC,19,50,3\n", "line 4: station 'C' is over 500 km")]
    [InlineData("station,x,y,depth\nA,1,2,3\n", "no column 'z_m'")]
    [InlineData("station,x,y,z\n", "no stations")]
    public void A_doubtful_table_is_refused(string text, string cause) =>
        Assert.Contains(cause, Refusal(() => StationTable.Read(Save(text))));

    /// <summary>On WGS 84 at 45°, a degree is 111,132 m of latitude and 78,847 m of longitude.</summary>
    [Fact]
    public void Degrees_become_metres_across_the_180th_meridian()
    {
        IReadOnlyList<StationRow> rows = StationTable.Read(Save(
            "station,lat,lon,elev\nW,45,179.995,-600\nE,45,-179.995,0\nS,44.995,180,0\nN,45.005,180,0\n")).Stations;

        Assert.Equal(788.47, rows[1].XMetres - rows[0].XMetres, 0.01);
        Assert.Equal(1111.32, rows[3].YMetres - rows[2].YMetres, 0.01);
        Assert.Equal(-600, rows[0].ZMetres);
    }

    [Theory]
    [InlineData(50.2, 19.0)]
    [InlineData(-78.15, -84.0)]
    [InlineData(90, 0)]
    public void The_projection_has_an_exact_inverse(double latitude, double longitude)
    {
        var projection = new LocalProjection(latitude, longitude);

        (double there, double across) = projection.ToGeographic(-30_000, 70_000);
        (double x, double y) = projection.ToGrid(there, across);

        Assert.Equal(-30_000, x, 1e-6);
        Assert.Equal(70_000, y, 1e-6);
    }
}
