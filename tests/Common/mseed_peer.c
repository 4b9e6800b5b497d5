/* Drives Debian's libmseed 2 for the tests and benchmarks.
 *   read FILE                        a line a segment: codes, start in µs, rate, then every sample
 *   pack IN OUT ENCODING BIG_ENDIAN  writes IN again in records of 256 bytes
 *   time FILE RECORD_BYTES           best CPU seconds to decode the file's big-endian Steim 2: frames alone, then whole
 */
#include <libmseed.h>
#include <time.h>

extern int msr_decode_steim2(int32_t *in, int in_bytes, int count, int32_t *out, int out_bytes, char *name, int swap);

static MSTraceGroup *read_all(const char *path)
{
    MSTraceGroup *group = NULL;
    if (ms_readtraces(&group, path, -1, -1.0, -1.0, 0, 1, 1, 0) != MS_NOERROR)
        exit(1);
    mst_groupsort(group, 0);
    mst_groupheal(group, -1.0, -1.0);
    return group;
}

static void print(const char *path)
{
    for (MSTrace *trace = read_all(path)->traces; trace; trace = trace->next) {
        printf("%s.%s.%s.%s %lld %.17g", trace->network, trace->station, trace->location, trace->channel,
               (long long)trace->starttime, trace->samprate);
        for (int64_t i = 0; i < trace->numsamples; i++)
            printf(" %.17g", trace->sampletype == 'i'   ? (double)((int32_t *)trace->datasamples)[i]
                             : trace->sampletype == 'f' ? (double)((float *)trace->datasamples)[i]
                                                        : ((double *)trace->datasamples)[i]);
        putchar('\n');
    }
}

static void time_steim2(const char *path, int record_bytes)
{
    FILE *file = fopen(path, "rb");
    fseek(file, 0, SEEK_END);
    long size = ftell(file);
    char *bytes = malloc(size);
    rewind(file);
    if (fread(bytes, 1, size, file) != (size_t)size)
        exit(1);

    static int32_t samples[1 << 16];
    double frames = 1e9, whole = 1e9;
    for (int round = 0; round < 10; round++) {
        clock_t start = clock();
        for (char *record = bytes; record < bytes + size; record += record_bytes) {
            int count = (uint8_t)record[30] << 8 | (uint8_t)record[31];
            if (msr_decode_steim2((int32_t *)(record + 64), record_bytes - 64, count, samples, sizeof samples, "",
                                  !ms_bigendianhost()) != count)
                exit(1);
        }
        clock_t middle = clock();
        MSRecord *record = NULL;
        while (ms_readmsr(&record, path, record_bytes, NULL, NULL, 1, 1, 0) == MS_NOERROR) {}
        ms_readmsr(&record, NULL, 0, NULL, NULL, 0, 0, 0);
        frames = fmin(frames, (double)(middle - start) / CLOCKS_PER_SEC);
        whole = fmin(whole, (double)(clock() - middle) / CLOCKS_PER_SEC);
    }
    printf("%.9f %.9f\n", frames, whole);
}

int main(int argc, char **argv)
{
    if (argc == 3 && strcmp(argv[1], "read") == 0)
        print(argv[2]);
    else if (argc == 6 && strcmp(argv[1], "pack") == 0)
        return mst_writemseedgroup(read_all(argv[2]), argv[3], 1, 256, atoi(argv[4]), atoi(argv[5]), 0) <= 0;
    else if (argc == 4 && strcmp(argv[1], "time") == 0)
        time_steim2(argv[2], atoi(argv[3]));
    else
        return 2;
    return 0;
}
