// Package atomicfile writes a file so that a crash leaves its old content or its new, never a part.
//
// It is also the home of the rule that no command destroys what simnet did not write, or what was edited
// since: [Write] and [Remove] first keep a copy beside such a file.
package atomicfile

import (
	"bufio"
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"simnet/internal/file/gzipfile"
)

// Write replaces the file at path with what fill writes. If fill fails, the file is untouched.
// Symbolic and hard links stay links. A device, a pipe or a name such as /dev/stdout is written in place.
// A name that ends in .gz gives a compressed file.
func Write(path string, fill func(io.Writer) error) error {
	if gzipfile.Named(path) {
		return write(path, func(w io.Writer) error { return gzipfile.Write(w, fill) })
	}
	return write(path, fill)
}

func write(path string, fill func(io.Writer) error) error {
	t, err := resolve(path)
	if err != nil {
		return err
	}
	if t.isStream() {
		file, err := t.openStream()
		if err != nil {
			return explain(path, err)
		}
		return errors.Join(buffered(file, fill), file.Close())
	}
	file, err := createIn(filepath.Dir(t.path))
	if err != nil {
		return explain(path, err)
	}
	defer os.Remove(file.Name())
	hash := sha256.New()
	if err := buffered(io.MultiWriter(file, hash), fill); err != nil {
		return errors.Join(err, file.Close())
	}
	content := digest(hash.Sum(nil))
	if err := keepUnlessOwn(path, t.path, content); err != nil {
		return errors.Join(err, file.Close())
	}
	own.add(content) // first, so that another process never meets the file without its entry
	return explain(path, t.replaceWith(file))
}

// replaceWith closes the finished temporary file, and puts its content in the target's place.
func (t target) replaceWith(file *os.File) (err error) {
	if t.old != nil && hasOtherNames(t.old) {
		return errors.Join(copyOver(t.path, file), file.Close())
	}
	if t.old != nil {
		keepOwner(file, t.old)
		err = file.Chmod(t.old.Mode().Perm())
	}
	if err = errors.Join(err, file.Sync(), file.Close()); err != nil {
		return err
	}
	return os.Rename(file.Name(), t.path)
}

// copyOver is the one write that a crash can tear: a rename would part the file from its hard links.
func copyOver(path string, from *os.File) error {
	if _, err := from.Seek(0, io.SeekStart); err != nil {
		return err
	}
	to, err := os.OpenFile(path, os.O_WRONLY|os.O_TRUNC, 0)
	if err != nil {
		return err
	}
	_, err = io.Copy(to, from)
	return errors.Join(err, to.Sync(), to.Close())
}

// Probe returns the error that Write would, so that a long job can fail before it starts.
func Probe(path string) error {
	t, err := resolve(path)
	if err != nil || t.isStream() {
		return err
	}
	return explain(path, tryCreateIn(filepath.Dir(t.path)))
}

// ProbeFolder is Probe for a folder that will be made, if need be, and filled. It makes nothing.
func ProbeFolder(path string) error {
	if _, err := os.Stat(path); err != nil && gzipfile.Named(path) {
		return fmt.Errorf("%s would be a folder of plain files, and not compressed; name it without %s",
			path, gzipfile.Extension)
	}
	return ProbeAnyFolder(path)
}

// ProbeAnyFolder is ProbeFolder for a caller that compresses the files of a folder whose name ends in .gz.
func ProbeAnyFolder(path string) error {
	existing := filepath.Clean(path)
	for {
		if _, err := os.Lstat(existing); err == nil || filepath.Dir(existing) == existing {
			break
		}
		existing = filepath.Dir(existing)
	}
	if err := tryCreateIn(existing); err != nil {
		return fmt.Errorf("cannot write into %s: %w; name a folder that you may write to", path, cause(err))
	}
	return nil
}

func tryCreateIn(folder string) error {
	file, err := createIn(folder)
	if err != nil {
		return err
	}
	return errors.Join(file.Close(), os.Remove(file.Name()))
}

func createIn(folder string) (*os.File, error) {
	return os.OpenFile(filepath.Join(folder, ".simnet-"+rand.Text()+".tmp"), os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o666)
}

func buffered(to io.Writer, fill func(io.Writer) error) error {
	w := bufio.NewWriterSize(to, 1<<16)
	if err := fill(w); err != nil {
		return err
	}
	return w.Flush()
}

func explain(path string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot write %s: %w; choose a file in a folder that exists and that you may write to",
		path, cause(err))
}

// cause drops the name of a temporary file from an error.
func cause(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	return err
}
