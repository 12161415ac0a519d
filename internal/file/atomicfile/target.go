package atomicfile

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"

	"simnet/internal/text/lazyregexp"
)

const (
	noDescriptor = -1
	mostLinks    = 40 // in a chain, as on Linux
)

// A target is what a path leads to once its symbolic links are followed.
type target struct {
	path string
	old  fs.FileInfo // nil for a new file
	// descriptor is set where the path names a file that the process has open, as /dev/stdout does.
	descriptor int
}

var descriptorPath = lazyregexp.New(fmt.Sprintf(`^/(?:dev|proc/%d(?:/task/\d+)?)/fd/(\d+)$`, os.Getpid()))

// resolve refuses a folder and a read-only file, which a rename would replace without asking.
func resolve(path string) (target, error) {
	t, err := follow(path)
	switch {
	case err != nil:
		return t, explain(path, err)
	case t.old != nil && t.old.IsDir():
		return t, fmt.Errorf("cannot write %s: it is a folder; name a file", path)
	case t.old != nil && !t.isStream() && t.isReadOnly():
		return t, fmt.Errorf("cannot write %s: it is read-only; choose another name, or make it writable", path)
	}
	return t, nil
}

// follow takes one link at a time, since the last may lead to a file that does not exist yet.
func follow(path string) (target, error) {
	for range mostLinks {
		folder, name := filepath.Split(path)
		folder, err := filepath.EvalSymlinks(folder + ".")
		if err != nil {
			return target{}, err
		}
		path = filepath.Join(folder, name)
		if match := descriptorPath.FindStringSubmatch(path); match != nil {
			descriptor, err := strconv.Atoi(match[1])
			return target{path: path, descriptor: descriptor}, err
		}
		next, err := os.Readlink(path)
		if err != nil {
			old, err := os.Stat(path)
			if errors.Is(err, fs.ErrNotExist) {
				err = nil
			}
			return target{path, old, noDescriptor}, err
		}
		path = next
		if !filepath.IsAbs(next) {
			path = folder + string(filepath.Separator) + next // Join would resolve ".." before the links
		}
	}
	return target{}, errors.New("its symbolic links form a loop")
}

// Real returns the file that Write would fill, so that two names for one new file can be told.
func Real(path string) string {
	if t, err := follow(path); err == nil {
		path = t.path
	}
	if absolute, err := filepath.Abs(path); err == nil {
		return absolute
	}
	return path
}

func (t target) isStream() bool {
	return t.descriptor != noDescriptor || t.old != nil && !t.old.Mode().IsRegular()
}

func (t target) isReadOnly() bool {
	if t.old.Mode().Perm()&0o222 == 0 {
		return true // also for root, whom the system would not stop
	}
	file, err := os.OpenFile(t.path, os.O_WRONLY, 0)
	if err == nil {
		_ = file.Close()
	}
	return errors.Is(err, fs.ErrPermission)
}

// openStream shares a descriptor's position, so that output follows what the shell has written there.
func (t target) openStream() (*os.File, error) {
	if t.descriptor != noDescriptor {
		return duplicate(t.descriptor, t.path)
	}
	return os.OpenFile(t.path, os.O_WRONLY, 0)
}
